"""What the bus's programs share: its exchanges, and a loop that outlives a node."""
import argparse

from kombu import Connection, Exchange, Queue
from kombu.mixins import ConsumerMixin

EVENTS = Exchange("xivo", type="topic", durable=True)


def arguments(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--url",
        default="amqp://guest:guest@127.0.0.1:5672//",
        help="a node's URL, or several separated by semicolons",
    )
    return parser


class Listener(ConsumerMixin):
    """Consumes from a server-named queue, which it declares again after a lost connection."""

    def __init__(self, url, bindings, on_message):
        self.connection = Connection(url, heartbeat=10)
        self.bindings = bindings
        self.on_message = on_message

    def get_consumers(self, Consumer, channel):
        queue = Queue("", bindings=self.bindings, exclusive=True, durable=False)
        return [Consumer([queue], on_message=self.handle, prefetch_count=100)]

    def on_consume_ready(self, connection, channel, consumers, **kwargs):
        print("Listening on", connection.as_uri(), flush=True)

    def handle(self, message):
        self.on_message(message)
        message.ack()

    def run_until_interrupted(self):
        try:
            self.run()
        except KeyboardInterrupt:
            pass
