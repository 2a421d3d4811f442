// Places a directed graph in columns, left to right. Nodes take the even columns. Each edge has a
// stop of its own in every column that it crosses, so no label or line runs over a node.

export const NODE = { width: 156, height: 44 };
export const LABEL = { width: 168, height: 22 };
const COLUMN_GAP = 30;
const ROW_GAP = 12;
const PART_GAP = 28;
const MARGIN = 16;
const SWEEPS = 4;

/** Gives `places` by node id, `routes` by edge as { stops, reversed }, and the size. A place's y is its middle. */
export function layOut(nodes, edges) {
  const { ranks, reversed } = rank(nodes, edges);
  const places = new Map(nodes.map((node) => [node.id, place(2 * ranks.get(node.id), NODE.height)]));
  const routes = new Map(edges.map((edge) => {
    const ends = [places.get(edge.from), places.get(edge.to)];
    const [first, last] = reversed.has(edge) ? ends.reverse() : ends;
    const stops = [first, place(first.column + 1, LABEL.height)];
    while (stops.at(-1).column + 1 < last.column) stops.push(place(stops.at(-1).column + 1, 0));
    if (first !== last) stops.push(last);
    stops.slice(1).forEach((stop, i) => {
      stop.before.push(stops[i]);
      stops[i].after.push(stop);
    });
    return [edge, { stops, reversed: reversed.has(edge) }];
  }));

  let top = MARGIN;
  let width = 0;
  for (const part of connectedParts([...places.values()].sort((a, b) => a.column - b.column))) {
    arrange(part);
    const shift = top - Math.min(...part.map((each) => each.y - each.height / 2));
    for (const each of part) {
      each.y += shift;
      top = Math.max(top, each.y + each.height / 2 + PART_GAP);
      width = Math.max(width, each.x + each.width + MARGIN);
    }
  }
  return { places, routes, width, height: top - PART_GAP + MARGIN };
}

function place(column, height) {
  const x = MARGIN + column * COLUMN_GAP + Math.ceil(column / 2) * NODE.width + Math.floor(column / 2) * LABEL.width;
  return { column, x, y: 0, width: column % 2 ? LABEL.width : NODE.width, height, before: [], after: [] };
}

/** Each node's longest distance from a source, once the edges that close cycles are turned round. */
function rank(nodes, edges) {
  const leaving = new Map(nodes.map((node) => [node.id, []]));
  edges.forEach((edge) => leaving.get(edge.from).push(edge));
  const targets = new Set(edges.map((edge) => edge.to));
  const seen = new Set();
  const finished = new Set();
  const reversed = new Set();
  const visit = (id) => {
    if (seen.has(id)) return;
    seen.add(id);
    for (const edge of leaving.get(id)) {
      if (seen.has(edge.to) && !finished.has(edge.to)) reversed.add(edge);
      visit(edge.to);
    }
    finished.add(id);
  };
  [...nodes.filter((node) => !targets.has(node.id)), ...nodes].forEach((node) => visit(node.id));
  const ranks = new Map(nodes.map((node) => [node.id, 0]));
  for (const id of [...finished].reverse()) {
    for (const edge of leaving.get(id)) {
      if (!reversed.has(edge)) ranks.set(edge.to, Math.max(ranks.get(edge.to), ranks.get(id) + 1));
    }
  }
  return { ranks, reversed };
}

function connectedParts(places) {
  const seen = new Set();
  const parts = [];
  for (const start of places) {
    if (seen.has(start)) continue;
    const part = new Set([start]);
    for (const each of part) {
      seen.add(each);
      [...each.after, ...each.before].forEach((neighbour) => part.add(neighbour));
    }
    parts.push([...part]);
  }
  return parts;
}

/** Sweeps to and fro, drawing each place towards its neighbours in the column just settled. */
function arrange(part) {
  const columns = [];
  part.forEach((each) => (columns[each.column] ??= []).push(each));
  const filled = columns.filter(Boolean);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    filled.forEach((column) => settle(column, 'before'));
    filled.toReversed().forEach((column) => settle(column, 'after'));
  }
}

/** Puts each place as near to its wish as it can go: those that would overlap move as one block. */
function settle(column, side) {
  const mean = (numbers) => numbers.reduce((sum, n) => sum + n, 0) / numbers.length;
  const wishes = new Map(column.map((each) => [each, each[side].length ? mean(each[side].map((other) => other.y)) : each.y]));
  column.sort((a, b) => wishes.get(a) - wishes.get(b));
  const blocks = [];
  let stacked = 0;
  for (const each of column) {
    const offset = stacked + each.height / 2;
    stacked += each.height + ROW_GAP;
    let block = { members: [[each, offset]], sum: wishes.get(each) - offset };
    while (blocks.length && blocks.at(-1).sum / blocks.at(-1).members.length > block.sum / block.members.length) {
      const above = blocks.pop();
      block = { members: [...above.members, ...block.members], sum: above.sum + block.sum };
    }
    blocks.push(block);
  }
  for (const { members, sum } of blocks) {
    for (const [each, offset] of members) each.y = sum / members.length + offset;
  }
}
