// Logins, connections, channels and consumers are announced only on the event exchange. This
// subscribes to them as any client would: by a queue of its own, under the user's permissions.
import { get, path, post, put, remove } from '../lib/api.js';
import { record } from '../lib/feed.js';

const EXCHANGE = 'amq.rabbitmq.event';
const KEYS = ['user.authentication.*', 'connection.*', 'channel.*', 'consumer.*'];
const BATCH_MESSAGES = 200;

/** The queue goes by itself if the tab is closed. */
const QUEUE_ARGUMENTS = { 'x-queue-type': 'classic', 'x-expires': 120_000, 'x-max-length': 1000 };

export class ClientEvents {
  #queue = null;

  /** Records what has come, subscribing first if need be. */
  async collect() {
    const queue = await (this.#queue ??= subscribe());
    try {
      const messages = await post(`${queue}/get`, { count: BATCH_MESSAGES, ackmode: 'ack_requeue_false', encoding: 'auto' });
      record(messages.map(eventOf));
    } catch (error) {
      if (error.status !== 404) throw error;
      this.#queue = null; // It expired while the tab was hidden.
    }
  }

  close() {
    this.#queue?.then(remove).catch(() => {});
    this.#queue = null;
  }
}

async function subscribe() {
  const { items } = await get(`exchanges?page=1&page_size=100&name=${EXCHANGE}`);
  const vhost = items.find((exchange) => exchange.name === EXCHANGE)?.vhost;
  if (!vhost) throw new Error(`Your user cannot see the exchange ${EXCHANGE}.`);
  const name = `warren.console.${crypto.getRandomValues(new Uint32Array(2)).join('')}`;
  const queue = path`queues/${vhost}/${name}`;
  await put(queue, { durable: true, arguments: QUEUE_ARGUMENTS });
  await Promise.all(KEYS.map((key) => post(path`bindings/${vhost}/e/${EXCHANGE}/q/${name}`, { routing_key: key })));
  return queue;
}

function eventOf({ routing_key: key, properties: { headers } }) {
  return {
    key,
    subject: headers.consumer_tag ?? headers.name ?? headers.pid,
    vhost: headers.vhost,
    actor: headers.user_who_performed_action,
    detail: headers.error ?? headers.queue ?? headers.user_provided_name ?? headers.connection_name,
  };
}
