// Draws exchanges and queues with the ways between them.
// A node is { id, kind, name, note, href?, state? }, an edge { from, to, label, title?, kind?, state? }.
import { exchangeLink, queueLink } from '../lib/address.js';
import { h, s } from '../lib/dom.js';
import { clip, exchangeName, legible } from '../lib/format.js';
import { LABEL, NODE, layOut } from '../lib/layout.js';
import { SHAPES } from './icons.js';

const NAME_WIDTH = NODE.width - 46;
const NOTE_CHARACTERS = 19;
const LABEL_CHARACTERS = 23;
const LABEL_CHARACTER_WIDTH = 6.7;

/** A graph shrinks to fit its card, but no further than this; then it scrolls. */
const SHRINK_TO_FIT_WIDTH_MAX = 1500;

/** Collects nodes, each once, and edges. */
export class Graph {
  #vhost;
  #nodes = new Map();
  edges = [];

  constructor(vhost) {
    this.#vhost = vhost;
  }

  get nodes() {
    return [...this.#nodes.values()];
  }

  /** The kind is exchange, queue or more. Gives the node's id. */
  node(kind, name, details = {}) {
    const id = `${kind}:${name}`;
    const href = { exchange: exchangeLink, queue: queueLink }[kind]?.(this.#vhost, name);
    const known = this.#nodes.get(id) ?? { id, kind, href, name: kind === 'exchange' ? exchangeName(name) : name, note: kind };
    this.#nodes.set(id, { ...known, ...details });
    return id;
  }
}

/** The ids of the given nodes, of all that leads to them, and of all that they lead to. */
export function onPathsThrough(ids, edges) {
  const reach = (near, far) => {
    const found = new Set(ids);
    for (const id of found) edges.forEach((edge) => edge[near] === id && found.add(edge[far]));
    return found;
  };
  return new Set([...reach('from', 'to'), ...reach('to', 'from')]);
}

export function drawGraph({ nodes, edges }, label, onPoint = () => {}) {
  const { places, routes, width, height } = layOut(nodes, edges);
  const litLast = edges.toSorted((a, b) => (a.state === 'lit') - (b.state === 'lit'));
  return h('div', { class: `graph ${width <= SHRINK_TO_FIT_WIDTH_MAX ? 'fit' : ''}` },
    s('svg', { width, height, viewBox: `0 0 ${width} ${height}`, role: 'group', 'aria-label': label },
      s('g', {}, litLast.map((edge) => drawEdge(edge, routes.get(edge)))),
      s('g', {}, nodes.map((node) => drawNode(node, places.get(node.id), onPoint)))));
}

function drawNode(node, place, onPoint) {
  const enter = () => onPoint(node.id);
  const leave = () => onPoint(null);
  return s(node.href ? 'a' : 'g', {
    key: node.id,
    class: `node ${node.kind} ${node.state ?? ''}`,
    href: node.href,
    transform: `translate(${place.x} ${place.y - NODE.height / 2})`,
    onpointerenter: enter,
    onpointerleave: leave,
    onfocus: node.href && enter,
    onblur: node.href && leave,
  },
  s('title', {}, `${node.name} (${node.note})`),
  s('rect', { ...NODE, rx: node.kind === 'exchange' ? NODE.height / 2 : 7 }),
  s('path', { class: 'glyph', transform: 'translate(12 13) scale(.9)', d: SHAPES[node.kind === 'exchange' ? 'exchanges' : 'queues'] }),
  s('text', { x: 38, y: 19 }, fitted(legible(node.name))),
  s('text', { x: 38, y: 34, class: 'note' }, clip(node.note, NOTE_CHARACTERS)));
}

let ruler;

/** Cuts out the middle, since the names of one family tend to differ at their ends. */
function fitted(name) {
  ruler ??= Object.assign(h('canvas').getContext('2d'), { font: `600 12.5px ${getComputedStyle(document.body).fontFamily}` });
  const characters = [...name];
  let text = name;
  for (let kept = Math.min(characters.length - 1, NOTE_CHARACTERS); ruler.measureText(text).width > NAME_WIDTH && kept > 1; kept--) {
    text = [...characters.slice(0, Math.floor(kept / 2)), '…', ...characters.slice(-Math.ceil(kept / 2))].join('');
  }
  return text;
}

function drawEdge(edge, { stops, reversed }) {
  const [first, labelled] = stops;
  const start = first.x + first.width;
  let line = `M${start} ${first.y}`;
  stops.slice(1).forEach((stop, i) => {
    const bend = (stops[i].x + stops[i].width + stop.x) / 2;
    line += `C${bend} ${stops[i].y} ${bend} ${stop.y} ${stop.x} ${stop.y}`;
    if (stop.height !== NODE.height) line += `h${edge.from === edge.to ? stop.width / 2 : stop.width}`;
  });
  const head = reversed ? `M${start} ${first.y}l7 -4v8z` : `M${stops.at(-1).x} ${stops.at(-1).y}l-7 -4v8z`;
  const text = clip(edge.label.replace(/\s+/g, ' '), LABEL_CHARACTERS);
  const width = [...text].length * LABEL_CHARACTER_WIDTH + 14;
  const middle = labelled.x + LABEL.width / 2;
  return s('g', { class: `edge ${edge.kind ?? ''} ${edge.state ?? ''}` },
    s('title', {}, edge.title ?? edge.label),
    s('path', { class: 'line', d: line }),
    s('path', { class: 'head', d: head }),
    text && [
      s('rect', { x: middle - width / 2, y: labelled.y - LABEL.height / 2, width, height: LABEL.height, rx: 6 }),
      s('text', { x: middle, y: labelled.y + 4, 'text-anchor': 'middle' }, text),
    ]);
}
