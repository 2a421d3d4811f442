"""Prints the bus's events: those with certain routing keys, or all of one user's."""
import json

from kombu import Connection, Exchange, binding

import bus

BY_USER = Exchange("xivo.by-user", type="amqp-filter", durable=True)


def for_user(url, uuid):
    # The filter exchange sees every event, and each of its bindings picks some.
    with Connection(url) as connection:
        channel = connection.default_channel
        bus.EVENTS(channel).declare()
        BY_USER(channel).declare()
        BY_USER(channel).bind_to(bus.EVENTS, routing_key="#")
    literal = "'" + uuid.replace("'", "''") + "'"
    return [binding(BY_USER, arguments={"routingkey": "user_uuid = " + literal})]


def show(message):
    event = message.decode()
    key = message.delivery_info["routing_key"]
    print(key, event["name"], json.dumps(event["data"]), flush=True)


parser = bus.arguments(__doc__)
selection = parser.add_mutually_exclusive_group()
selection.add_argument("--keys", nargs="+", default=["calls.call.*", "config.users.*.forwards.#"])
selection.add_argument("--user", help="the user whose events to print")
options = parser.parse_args()

if options.user:
    bindings = for_user(options.url, options.user)
else:
    bindings = [binding(bus.EVENTS, routing_key=key) for key in options.keys]
bus.Listener(options.url, bindings, show).run_until_interrupted()
