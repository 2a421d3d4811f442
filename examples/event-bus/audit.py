"""Prints who connects to the cluster, and what they declare and delete."""
from kombu import Exchange, binding

import bus

# The broker's own exchange, which clients may not declare.
BROKER_EVENTS = Exchange("amq.rabbitmq.event", no_declare=True)
KEYS = ["connection.*", "exchange.*", "queue.*", "binding.*", "user.#"]
SHOWN = ["name", "source_name", "routing_key", "node", "user_who_performed_action"]


def show(message):
    facts = ["%s=%r" % (name, message.headers[name]) for name in SHOWN if name in message.headers]
    print(message.delivery_info["routing_key"], *facts, flush=True)


options = bus.arguments(__doc__).parse_args()
bindings = [binding(BROKER_EVENTS, routing_key=key) for key in KEYS]
bus.Listener(options.url, bindings, show).run_until_interrupted()
