"""Publishes a few events of a telephone system."""
import uuid

from kombu import Connection

import bus

EVENTS = [
    ("calls.call.created", "call_created", "alice", {"call_id": "17", "peer": "1002"}),
    ("config.users.bob.forwards.busy.updated", "forward_updated", "bob", {"destination": "1003"}),
    ("voicemails.messages.created", "voicemail_created", "alice", {"seconds": 12}),
    ("calls.call.ended", "call_ended", "bob", {"call_id": "16"}),
]

options = bus.arguments(__doc__).parse_args()
origin = str(uuid.uuid4())

with Connection(options.url, transport_options={"confirm_publish": True}) as connection:
    producer = connection.Producer(exchange=bus.EVENTS, serializer="json")
    for key, name, user, data in EVENTS:
        event = {"name": name, "origin_uuid": origin, "required_acl": "events." + key, "data": data}
        producer.publish(event, routing_key=key, headers={"name": name, "user_uuid": user}, retry=True)
print("Published", len(EVENTS), "events")
