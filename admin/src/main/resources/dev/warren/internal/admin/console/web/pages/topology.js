import { queryText, rememberQuery } from '../lib/address.js';
import { get, path, session } from '../lib/api.js';
import { h, render } from '../lib/dom.js';
import { bindingText, count } from '../lib/format.js';
import { afterTyping } from '../lib/page.js';
import { Graph, drawGraph, onPathsThrough } from '../parts/graph.js';
import { searchBox } from '../parts/table.js';
import { empty, muted, notice, sheet } from '../parts/widgets.js';

const EVERY_MILLIS = 10_000;

export function topologyPage(page) {
  const vhost = page.query.vhost ?? session.oneVhost();
  const search = searchBox('Find a queue or an exchange', page.query.find, afterTyping(() => {
    rememberQuery({ vhost, find: search.value });
    region.reload();
  }, page.signal));
  let topology;
  let pointedAt = null;

  function draw() {
    const { nodes, edges } = graphOf(vhost, topology);
    if (nodes.length === 0) {
      return empty(search.value ? 'Nothing with that in its name has a binding.' : 'Nothing is bound yet, but for each queue to the default exchange.');
    }
    const lit = nodes.some((node) => node.id === pointedAt) && onPathsThrough([pointedAt], edges);
    const state = (...ids) => (!lit ? '' : ids.every((id) => lit.has(id)) ? 'lit' : 'dim');
    return [
      !topology.whole && notice('warn', 'This virtual host is too large to be read whole, so some paths are missing.'),
      topology.omitted > 0 && notice('info', `${count(topology.omitted)} links are not drawn. Search for a name to see the paths through it.`),
      drawGraph({
        nodes: nodes.map((node) => ({ ...node, state: state(node.id) })),
        edges: edges.map((edge) => ({ ...edge, state: state(edge.from, edge.to) })),
      }, `The exchanges and queues of ${vhost}`, (id) => {
        pointedAt = id;
        render(region.lastChild, draw());
      }),
    ];
  }

  const region = page.live(
    (signal) => get(path`warren/topology/${vhost}` + queryText({ find: search.value }), signal),
    (loaded) => {
      topology = loaded;
      return draw();
    }, EVERY_MILLIS);

  return sheet({ title: 'Topology', about: `How messages can flow in ${vhost}` },
    h('section', { class: 'card' },
      h('header', {}, search, muted('Point at something, or tab to it, to see the paths through it')),
      region));
}

function graphOf(vhost, { nodes, links }) {
  const graph = new Graph(vhost);
  const types = new Map();
  for (const { kind, name, type, omitted } of nodes) {
    const id = graph.node(kind, name, { note: type ? (kind === 'queue' ? `${type} queue` : type) : 'missing' });
    types.set(id, type);
    if (omitted > 0) graph.edges.push({ from: id, to: graph.node('more', id, { name: `${count(omitted)} more`, note: 'bindings' }), label: '' });
  }
  for (const { from, to, kind, ...binding } of links) {
    graph.edges.push(kind === 'binding'
      ? { from, to, label: bindingText(binding, types.get(from)) }
      : { from, to, label: kind.replace('_', ' '), kind: 'fallback' });
  }
  return graph;
}
