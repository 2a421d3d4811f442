// The way that a message would take: as a lit graph, and as each binding's verdict.
import { h } from '../lib/dom.js';
import { bindingText, count, exchangeName, plural } from '../lib/format.js';
import { destinationOf } from './bindings.js';
import { Graph, drawGraph } from './graph.js';
import { table } from './table.js';
import { badge, card, code, empty, entries, muted, notice } from './widgets.js';

const STEPS_SHOWN_MAX = 30;
const MATCHES_DRAWN_MAX = 20;
const MISSES_DRAWN_MAX = 8;
const QUEUES_NAMED_MAX = 5;

const STOPS = {
  cycle_cut: 'It stops here, because it came through this exchange on its way.',
  already_visited: 'It stops here, because the same copy has already come by another way.',
  missing: 'It stops here, because there is no such exchange.',
};

export function explanation(vhost, route) {
  const steps = route.steps.slice(0, STEPS_SHOWN_MAX);
  const omitted = route.steps_omitted + route.steps.length - steps.length;
  return [
    h('div', { role: 'status', class: 'outcome' }, summary(route)),
    card('Path', drawGraph(graphOf(vhost, steps), 'The path of the message')),
    card('Verdicts', [
      steps.map((step) => verdicts(vhost, step)),
      omitted > 0 && empty(`${plural(omitted, 'further step')} not shown.`),
    ]),
    route.copies.some((copy) => copy.headers) && card('Edited copies', table([
      { title: 'Queue', cell: (copy) => copy.queue },
      { title: 'Headers', cell: (copy) => entries(copy.headers) },
    ], route.copies.filter((copy) => copy.headers), { key: () => '' })),
  ];
}

function summary({ copies, queue_count: queues }) {
  if (queues === 0) return notice('warn', h('b', {}, 'Unroutable. '), 'It reaches no queue.');
  const names = [...new Set(copies.map((copy) => copy.queue))].slice(0, QUEUES_NAMED_MAX);
  return notice('good', h('b', {}, `Reaches ${plural(queues, 'queue')}: `), names.join(', '), queues > names.length && ', …');
}

function graphOf(vhost, steps) {
  const graph = new Graph(vhost);
  const edges = new Map();
  // Edited copies can try one binding twice. It is lit if any of them passed.
  const join = (identity, edge) => edges.get(identity)?.state !== 'lit' && edges.set(identity, edge);
  for (const step of steps) {
    const from = graph.node('exchange', step.exchange, step.outcome === 'missing' ? { note: 'missing', state: 'missing' } : { note: step.type, state: 'lit' });
    if (step.arrival === 'alternate') {
      join(`${step.from}\n${from}`, { from: graph.node('exchange', step.from), to: from, label: 'alternate', kind: 'fallback', state: 'lit' });
    }
    const drawn = [
      ...step.verdicts.filter((verdict) => verdict.matched).slice(0, MATCHES_DRAWN_MAX),
      ...step.verdicts.filter((verdict) => !verdict.matched).slice(0, MISSES_DRAWN_MAX),
    ];
    for (const { binding, matched, reason } of drawn) {
      const to = graph.node(binding.destination_type, binding.destination, matched ? { state: 'lit' } : {});
      join(JSON.stringify(binding), { from, to, label: bindingText(binding, step.type), title: reason, state: matched ? 'lit' : 'dim' });
    }
    const more = step.verdicts.length - drawn.length + step.matches_omitted + step.non_matches_omitted;
    if (more > 0) {
      join(from, { from, to: graph.node('more', step.exchange, { name: `${count(more)} more`, note: 'bindings' }), label: '', state: 'dim' });
    }
  }
  return { nodes: graph.nodes.map((node) => ({ state: 'dim', ...node })), edges: [...edges.values()] };
}

function verdicts(vhost, step) {
  const arrival = { published: 'published here', binding: `from ${step.from}`, alternate: `the alternate of ${step.from}` }[step.arrival];
  return h('div', { class: 'step' },
    h('h3', {}, exchangeName(step.exchange), step.type && badge(step.type, 'info'), muted(arrival), step.headers && entries(step.headers)),
    table([
      { title: 'Verdict', cell: (verdict) => (verdict.matched ? badge('match', 'good') : badge('no match')) },
      { title: 'To', cell: (verdict) => destinationOf(vhost, verdict.binding) },
      { title: 'Binding', cell: (verdict) => code(bindingText(verdict.binding, step.type)) },
      { title: 'Why', cell: (verdict) => verdict.reason },
    ], step.verdicts, { none: STOPS[step.outcome] ?? 'No binding applies.', key: (verdict) => JSON.stringify(verdict.binding) }),
    step.matches_omitted + step.non_matches_omitted > 0
      && empty(`Not shown: ${count(step.matches_omitted)} more that match, and ${count(step.non_matches_omitted)} that do not.`));
}
