import { go, link } from '../lib/address.js';
import { get, path, remove } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { bytes, count } from '../lib/format.js';
import { bindDialog, bindingTable } from '../parts/bindings.js';
import { trafficCharts } from '../parts/chart.js';
import { confirmButton } from '../parts/forms.js';
import { peekCard, publishDialog } from '../parts/messages.js';
import { replicaCard } from '../parts/replicas.js';
import { table } from '../parts/table.js';
import { anchor, button, card, code, columns, entries, facts, linkButton, sheet, status, tiles, traits } from '../parts/widgets.js';

export function queuePage(page, vhost, name) {
  const target = () => path`queues/${vhost}/${name}`;
  const charts = trafficCharts();
  const replicas = h('div', { class: 'slot' });
  const messages = h('div', { class: 'slot' });

  function draw(queue) {
    if (!replicas.firstChild && queue.members) replicas.append(replicaCard(page, queue));
    if (!messages.firstChild) messages.append(peekCard(queue));
    return [
      tiles(
        ['Ready', count(queue.messages_ready)],
        ['Unacknowledged', count(queue.messages_unacknowledged)],
        ['Size', bytes(queue.message_bytes)],
        ['Consumers', count(queue.consumers)],
        ['State', status(queue.state)]),
      charts(queue, queue),
      columns(details(queue), consumers(queue.consumer_details ?? [])),
    ];
  }

  return sheet({
    title: name,
    about: [anchor(link(['queues']), 'Queue'), ` in ${vhost}`],
    actions: [
      linkButton('Show in topology', link(['topology'], { vhost, find: name })),
      button('Publish', () => publishDialog(page, vhost, '', { routing_key: name })),
      confirmButton(page, 'Purge', `Every ready message in “${name}” will be dropped.`, () => remove(`${target()}/contents`).then(() => 'Queue purged')),
      confirmButton(page, 'Delete', `The queue “${name}” and its messages will be deleted.`, async () => {
        await remove(target());
        go(link(['queues']));
        return 'Queue deleted';
      }),
    ],
  },
  page.live((signal) => get(target(), signal), draw),
  replicas,
  card('Bindings', bindingTable(page, () => `${target()}/bindings`, 'source'), button('Add binding', () => bindDialog(page, vhost, { queue: name }), 'small')),
  messages);
}

function details(queue) {
  return card('Details', facts(
    ['Type', [queue.type, ' ', traits(queue)]],
    ['Node', queue.node],
    ['Arguments', entries(queue.arguments)],
    ['Policy', queue.policy],
    ['Operator policy', queue.operator_policy],
    ['From policies', entries(queue.effective_policy_definition)]));
}

function consumers(all) {
  const connection = ({ channel_details: channel }) => anchor(link(['connections', channel.connection_name]), channel.name);
  return card('Consumers', table([
    { title: 'Tag', cell: (consumer) => code(consumer.consumer_tag) },
    { title: 'Channel', cell: connection },
    { title: 'Prefetch', numeric: true, cell: (consumer) => count(consumer.prefetch_count) },
    { title: 'Acks', cell: (consumer) => (consumer.ack_required ? 'manual' : 'automatic') },
    { title: 'Active', cell: (consumer) => (consumer.active ? 'yes' : 'waiting') },
  ], all, { none: 'Nothing consumes from this queue.', key: (consumer) => `${consumer.channel_details.name}\n${consumer.consumer_tag}` }));
}
