// Writing a message, publishing it, and peeking at those in a queue.
import { link } from '../lib/address.js';
import { exchangePath, path, post } from '../lib/api.js';
import { h, render } from '../lib/dom.js';
import { bytes, exchangeName } from '../lib/format.js';
import { editable, jsonObject, withMember } from '../lib/json.js';
import { area, formDialog, input } from './forms.js';
import { badge, button, card, code, empty, entries, facts, linkButton, notice } from './widgets.js';

const PEEK_MESSAGES = 10;
const PEEK_BYTES = 50_000;

export function messageFields(values) {
  return [
    input('Routing key', 'routing_key', { value: values.routing_key, class: 'mono' }),
    area('Headers', 'headers', { value: values.headers, placeholder: '{"region": "eu", "amount": 250}' }),
    area('Body', 'payload', { value: values.payload }),
    area('Properties', 'properties', { value: values.properties, rows: 1, placeholder: '{"priority": 5}' }),
  ];
}

/** What those fields hold, for the playground's routes. */
export function messageOf(values) {
  return {
    routing_key: values.routing_key,
    headers: jsonObject('Headers', values.headers),
    properties: jsonObject('Properties', values.properties),
    payload: values.payload,
  };
}

export function playgroundLink(vhost, { exchange, routing_key, properties, payload }) {
  const { headers, ...others } = properties ?? {};
  return link(['playground'], { vhost, exchange, routing_key, headers: editable(headers), properties: editable(others), payload });
}

export function publishDialog(page, vhost, exchange, initial = {}) {
  formDialog(page, {
    title: `Publish to ${exchangeName(exchange)}`,
    verb: 'Publish',
    fields: messageFields({ ...initial, properties: initial.properties || '{"delivery_mode": 2}' }),
    submit: async (values) => {
      const { headers, properties, ...message } = messageOf(values);
      const { routed } = await post(`${exchangePath(vhost, exchange)}/publish`, {
        ...message,
        properties: values.headers.trim() ? withMember(properties, 'headers', headers) : properties,
        payload_encoding: 'string',
      });
      return routed ? 'Published' : 'Published, but it reached no queue';
    },
  });
}

export function peekCard({ vhost, name: queue, type }) {
  const shown = h('div', { 'aria-live': 'polite' },
    empty(`Peeking reads the first ${PEEK_MESSAGES} ready messages and puts them back. They then count as redelivered.`));
  async function peek() {
    try {
      const messages = await post(path`queues/${vhost}/${queue}/get`,
        { count: PEEK_MESSAGES, ackmode: 'ack_requeue_true', encoding: 'auto', truncate: PEEK_BYTES });
      render(shown, messages.length ? messages.map((message) => drawMessage(vhost, message)) : empty('No message is ready.'));
    } catch (error) {
      render(shown, notice('bad', error.message));
    }
  }
  const warning = type === 'quorum'
    && notice('warn', 'Each peek counts towards the delivery limit, 20 by default. A message past it is dead-lettered or dropped.');
  return card('Messages', [warning, shown], button('Peek', peek, 'small'));
}

function drawMessage(vhost, message) {
  const { headers, ...properties } = message.properties ?? {};
  const isText = message.payload_encoding === 'string';
  const isCut = message.payload_bytes > PEEK_BYTES;
  return h('article', { class: 'message' },
    facts(
      ['Exchange', exchangeName(message.exchange)],
      ['Routing key', code(message.routing_key)],
      ['Headers', entries(headers)],
      ['Properties', entries(properties)]),
    h('div', {},
      h('div', { class: 'actions' },
        badge(bytes(message.payload_bytes)),
        !isText && badge('base64', 'info'),
        isCut && badge('cut short', 'warn'),
        message.redelivered && badge('redelivered', 'warn'),
        linkButton('Open in playground', playgroundLink(vhost, { ...message, payload: isText && !isCut ? message.payload : '' }), 'small')),
      h('pre', { tabindex: 0 }, message.payload)));
}
