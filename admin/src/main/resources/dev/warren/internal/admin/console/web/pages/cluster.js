import { get, may, session } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { NONE, bytes, count, plural } from '../lib/format.js';
import { trafficCharts } from '../parts/chart.js';
import { table } from '../parts/table.js';
import { unroutableCard } from '../parts/unroutable.js';
import { badge, card, muted, sheet, status, tiles } from '../parts/widgets.js';

/** The charts keep their past from one visit to the next, for as long as the login. */
const chartsOf = new WeakMap();

export function clusterPage(page) {
  if (!chartsOf.has(session.user)) chartsOf.set(session.user, trafficCharts());
  const charts = chartsOf.get(session.user);
  const about = h('span');
  return sheet({ title: 'Cluster', about },
    page.live((signal) => get('overview', signal), (overview) => {
      const named = overview.cluster_name !== overview.node;
      about.textContent = `${named ? `“${overview.cluster_name}”, seen` : 'Seen'} from node ${overview.node}`;
      const totals = overview.object_totals ?? {};
      return [
        tiles(
          ['Messages', count(overview.queue_totals?.messages ?? 0)],
          ['Queues', count(totals.queues)],
          ['Exchanges', count(totals.exchanges)],
          ['Connections', count(totals.connections), plural(totals.channels ?? 0, 'channel')],
          ['Consumers', count(totals.consumers)]),
        charts(overview.queue_totals, overview),
      ];
    }),
    may('monitoring') && page.live((signal) => get('warren/cluster', signal), nodes),
    unroutableCard(page));
}

function nodes(cluster) {
  const alarms = (member) => cluster.alarms.filter((alarm) => alarm.node === member.name);
  return card('Nodes', table([
    { title: 'Node', cell: (member) => [h('b', {}, member.name), ' ', member.name === cluster.leader && badge('Raft leader', 'info')] },
    {
      title: 'State',
      cell: (member) => [
        status(member.state),
        alarms(member).map((alarm) => [' ', badge(`${alarm.resource} alarm`, 'bad')]),
        member.detail && h('small', {}, member.detail),
      ],
    },
    { title: 'Applied', numeric: true, cell: (member) => count(member.applied_index) },
    { title: 'Lag', numeric: true, cell: (member) => count(member.lag) },
    { title: 'Memory', cell: (member) => memory(member.load) },
    { title: 'Free disk', numeric: true, cell: (member) => bytes(member.load?.disk_free_bytes) },
    { title: 'Queues', numeric: true, cell: (member) => count(member.load?.queues) },
    { title: 'Connections', numeric: true, cell: (member) => count(member.load?.connections) },
    { title: 'Version', cell: (member) => muted(member.version) },
  ], cluster.members, { none: 'The cluster is still forming.' }), [
    cluster.quorum_critical && badge('this node is needed for the majority', 'warn'),
    muted(`Raft term ${cluster.term}`),
  ]);
}

function memory(load) {
  if (!load) return NONE;
  const { memory_used_bytes: value, memory_limit_bytes: max } = load;
  return h('span', { class: 'gauge' },
    h('meter', { value, max, high: max * 0.8, optimum: 0, 'aria-label': 'Memory in use' }),
    `${bytes(value)} of ${bytes(max)}`);
}
