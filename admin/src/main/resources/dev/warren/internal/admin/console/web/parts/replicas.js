// A queue's replicas, as the ring that its messages travel round.
import { get, may, path, post, remove } from '../lib/api.js';
import { h, s } from '../lib/dom.js';
import { clip, count } from '../lib/format.js';
import { confirmButton, formDialog } from './forms.js';
import { nameInput } from './name-input.js';
import { table } from './table.js';
import { badge, button, card, status, toneOf } from './widgets.js';

const RING = { width: 340, height: 230, radius: 72, member: 15 };

export function replicaCard(page, queue) {
  const target = () => path`warren/replicas/${queue.vhost}/${queue.name}`;
  const members = () => path`queues/quorum/${queue.vhost}/${queue.name}/replicas`;
  const resizable = may('administrator') && queue.type === 'quorum';

  const actions = (replica) => [
    may('administrator') && replica.in_sync && replica.state !== 'leader' && confirmButton(page, 'Make leader',
      `${replica.node} will lead “${queue.name}”.`, () => post(`${target()}/leader`, { node: replica.node }).then(() => 'The leader is changing'), 'small'),
    resizable && confirmButton(page, 'Remove',
      `The replica on ${replica.node} will be deleted.`, () => remove(`${members()}/delete`, { node: replica.node }).then(() => 'Replica removed'), 'danger small'),
  ];
  const add = () => formDialog(page, {
    title: 'Add a replica',
    verb: 'Add',
    fields: nameInput('Node', 'node', () => 'nodes', { required: true }),
    submit: ({ node }) => post(`${members()}/add`, { node }).then(() => 'Replica added'),
  });

  return card('Replicas', page.live((signal) => get(target(), signal), (set) => h('div', { class: 'replicas' },
    ring(set),
    table([
      { title: 'Node', cell: (replica) => replica.node },
      { title: 'Role', cell: (replica) => status(replica.state) },
      { title: 'Messages', cell: (replica) => (replica.in_sync ? badge('in sync', 'good') : badge('out of sync', 'warn')) },
      { title: 'Missing', numeric: true, cell: (replica) => count(replica.missing) },
      { cell: actions },
    ], set.replicas, { key: (replica) => replica.node }))), resizable && button('Add replica', add, 'small'));
}

function ring({ replicas, quorum }) {
  const inSync = replicas.filter((replica) => replica.in_sync).length;
  const at = (turn, radius) => [Math.sin(turn * 2 * Math.PI) * radius, -Math.cos(turn * 2 * Math.PI) * radius];
  return s('svg', {
    class: 'ring',
    viewBox: `${-RING.width / 2} ${-RING.height / 2} ${RING.width} ${RING.height}`,
    role: 'img',
    'aria-label': `${inSync} of ${replicas.length} replicas are in sync, and ${quorum} must be`,
  },
  s('circle', { class: `track ${inSync < quorum ? 'bad' : 'good'}`, r: RING.radius }),
  s('text', { class: 'figure', y: -8 }, `${inSync} of ${replicas.length}`),
  s('text', { class: 'note', y: 10 }, 'in sync'),
  s('text', { class: 'note', y: 25 }, `${quorum} needed`),
  replicas.map((replica, i) => {
    const turn = i / replicas.length;
    const [x, y] = at(turn, RING.radius);
    const [labelX, labelY] = at(turn, RING.radius + RING.member + 10);
    const tone = replica.in_sync || replica.state === 'down' ? toneOf(replica.state) : 'warn';
    return s('g', { class: `member ${tone} ${replica.in_sync ? 'in-sync' : ''}` },
      s('title', {}, replica.node),
      s('circle', { cx: x, cy: y, r: RING.member }),
      s('text', { class: 'mark', x, y: y + 5 }, replica.state === 'leader' ? '★' : replica.in_sync ? '✓' : '!'),
      s('text', { class: Math.abs(x) < 1 ? '' : x > 0 ? 'right' : 'left', x: labelX, y: labelY + 4 }, clip(replica.node, 13)));
  }));
}
