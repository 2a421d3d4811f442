// Recent messages that reached no queue. Each opens in the playground.
import { queryText } from '../lib/address.js';
import { get, session } from '../lib/api.js';
import { ago, count, exchangeName } from '../lib/format.js';
import { playgroundLink } from './messages.js';
import { table, vhostColumn } from './table.js';
import { card, code, linkButton, notice } from './widgets.js';

const SAMPLES_SHOWN_MAX = 10;
const EVERY_MILLIS = 4000;

export function unroutableCard(page) {
  const load = (signal) => get(`warren/unroutable${queryText({ vhost: session.vhost })}`, signal);
  return card('Recently unroutable', page.live(load, ({ samples, silent_nodes: silent }) => [
    silent.length > 0 && notice('warn', `No answer from ${silent.join(', ')}.`),
    table([
      { title: 'Exchange', cell: (sample) => exchangeName(sample.exchange) },
      { title: 'Routing key', cell: (sample) => code(sample.routing_key) },
      vhostColumn,
      { title: 'User', cell: (sample) => sample.user },
      { title: 'Messages', numeric: true, cell: (sample) => count(sample.count) },
      { title: 'Last', numeric: true, cell: (sample) => ago(sample.last_at) },
      { cell: (sample) => linkButton('Explain', playgroundLink(sample.vhost, sample), 'small') },
    ], samples.slice(0, SAMPLES_SHOWN_MAX), {
      none: 'No message has been unroutable lately.',
      key: (sample) => [sample.node, sample.vhost, sample.exchange, sample.routing_key, sample.user].join('\n'),
    }),
  ], EVERY_MILLIS));
}
