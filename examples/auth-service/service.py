#!/usr/bin/env python3
"""An auth service for Warren's HTTP backend, in which each team owns the names that start with its own."""

import argparse
import hmac
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

FORM_BYTES_MAX = 64 * 1024

# A real service would look these up, and keep only slow hashes of the passwords.
USERS = {
    "billing": {"password": "billing-secret", "tags": [], "vhosts": ["/"]},
    "ops": {"password": "ops-secret", "tags": ["monitoring"], "vhosts": ["/"]},
}


def user(account, form):
    # A login by certificate comes with no password, and this service takes none of those.
    right = hmac.compare_digest(form.get("password", "").encode(), account["password"].encode())
    return " ".join(["allow", *account["tags"]]) if right else "deny wrong password"


def vhost(account, form):
    return "allow" if form["vhost"] in account["vhosts"] else "deny not one of the team's vhosts"


def resource(account, form):
    own = form["name"].startswith(form["username"] + ".")
    shared = form["name"] == "amq.topic" and form["permission"] != "configure"
    return "allow" if own or shared else "deny the name must start with the team's"


def topic(account, form):
    own = form["routing_key"].startswith(form["username"] + ".")
    return "allow" if own or form["permission"] == "read" else "deny the key must start with the team's name"


CHECKS = {"/auth/" + check.__name__: check for check in (user, vhost, resource, topic)}


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"  # Keeps connections open.
    disable_nagle_algorithm = True

    def do_GET(self):
        self.answer(urlsplit(self.path).query)

    def do_POST(self):
        length = self.headers.get("Content-Length", "")
        if not length.isdecimal() or int(length) > FORM_BYTES_MAX:
            self.send_error(400, "a form needs a length of at most 64 KiB")
        else:
            self.answer(self.rfile.read(int(length)).decode(errors="replace"))

    def answer(self, encoded):
        check = CHECKS.get(urlsplit(self.path).path)
        if check is None:
            self.send_error(404)
            return
        form = dict(parse_qsl(encoded, keep_blank_values=True))
        try:
            account = USERS.get(form["username"])
            reply = check(account, form) if account else "deny unknown user"
        except KeyError:
            self.send_error(400, "a parameter is missing")
            return
        print(check.__name__, {name: value for name, value in form.items() if name != "password"}, reply, flush=True)
        self.send_response(200)
        self.send_header("Content-Length", str(len(reply)))
        self.end_headers()
        self.wfile.write(reply.encode())

    def log_message(self, *args):
        """The default would print the URL, which may hold a password."""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8000)
    ThreadingHTTPServer(("127.0.0.1", parser.parse_args().port), Handler).serve_forever()
