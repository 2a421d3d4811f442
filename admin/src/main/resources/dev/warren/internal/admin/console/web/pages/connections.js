import { go, link } from '../lib/address.js';
import { get, path, remove, session } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { ago, clip, count, valueText } from '../lib/format.js';
import { confirmButton } from '../parts/forms.js';
import { pagedTable, table, vhostColumn } from '../parts/table.js';
import { anchor, badge, card, columns, facts, sheet, status } from '../parts/widgets.js';

const LABEL_CHARACTERS = 24;

const givenName = (connection) => connection.user_provided_name ?? connection.client_properties?.connection_name;

export function connectionsPage(page) {
  return sheet({ title: 'Connections', about: 'The clients of every node' },
    pagedTable(page, {
      source: () => (session.vhost ? path`vhosts/${session.vhost}/connections` : 'connections'),
      noun: 'connections',
      columns: [
        {
          title: 'Name',
          sort: 'name',
          cell: (connection) => [anchor(link(['connections', connection.name]), connection.name), h('small', {}, givenName(connection))],
        },
        vhostColumn,
        { title: 'User', sort: 'user', cell: (connection) => connection.user },
        { title: 'Node', sort: 'node', cell: (connection) => connection.node },
        { title: 'State', sort: 'state', cell: (connection) => [status(connection.state), ' ', connection.ssl && badge('TLS', 'info')] },
        { title: 'Channels', sort: 'channels', numeric: true, cell: (connection) => count(connection.channels) },
        { title: 'Connected', sort: 'connected_at', numeric: true, cell: (connection) => ago(connection.connected_at) },
      ],
    }));
}

function client({ capabilities, ...others }) {
  const able = Object.entries(capabilities ?? {}).filter(([, has]) => has === true).map(([name]) => badge(name));
  return facts(
    ...Object.entries(others).map(([name, value]) => [clip(name, LABEL_CHARACTERS), valueText(value)]),
    ['capabilities', able.length > 0 && h('span', { class: 'entries' }, able)]);
}

export function connectionPage(page, name) {
  const target = () => path`connections/${name}`;
  return sheet({
    title: name,
    about: anchor(link(['connections']), 'Connection'),
    actions: confirmButton(page, 'Close', 'The client will be disconnected, and its unacknowledged messages requeued.', async () => {
      await remove(target());
      go(link(['connections']));
      return 'Connection closed';
    }),
  },
  page.live((signal) => get(target(), signal), (connection) => columns(
    card('Details', facts(
      ['State', status(connection.state)],
      ['User', connection.user],
      ['Virtual host', connection.vhost],
      ['Node', connection.node],
      ['Protocol', [connection.protocol, ' ', connection.ssl && badge('TLS', 'info')]],
      ['Heartbeat', connection.timeout ? `${connection.timeout} s` : 'off'],
      ['Connected', ago(connection.connected_at)])),
    card('Client', client(connection.client_properties ?? {})))),
  card('Channels', page.live((signal) => get(`${target()}/channels`, signal), (channels) => table([
    { title: 'Number', cell: (channel) => channel.number },
    { title: 'Mode', cell: (channel) => (channel.confirm ? 'confirms' : channel.transactional ? 'transactions' : 'plain') },
    ...[['Consumers', 'consumer_count'], ['Prefetch', 'prefetch_count'], ['Unacked', 'messages_unacknowledged'], ['Unconfirmed', 'messages_unconfirmed']]
      .map(([title, figure]) => ({ title, numeric: true, cell: (channel) => count(channel[figure]) })),
  ], channels, { none: 'It has no channels.' }))));
}
