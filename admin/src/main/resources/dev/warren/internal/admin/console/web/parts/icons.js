// Line icons on a 20 by 20 grid.
import { s } from '../lib/dom.js';

const ring = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

export const SHAPES = {
  cluster: `${ring(10, 4.5, 2)}${ring(4, 15, 2)}${ring(16, 15, 2)}M9 6.5l-4 6.5M11 6.5l4 6.5M6 15h8`,
  queues: 'M2.5 6h15v8h-15zM10 6v8M13.75 6v8',
  connections: 'M7 3v4M13 3v4M5 7h10v3a5 5 0 0 1-10 0zM10 15v3',
  events: 'M2 10h4l2.5-6 3 12 2.5-6h4',
  exchanges: 'M2.5 10h5l5-5h5M7.5 10l5 5h5M15 2.5L17.5 5 15 7.5M15 12.5l2.5 2.5-2.5 2.5',
  topology: 'M2 8h5v4H2zM13 3h5v4h-5zM13 13h5v4h-5zM7 10h3M13 5h-3v10h3',
  playground: 'M6 3.5l10 6.5-10 6.5z',
  users: `${ring(10, 6.5, 3)}M4 17a6 5 0 0 1 12 0`,
  vhosts: 'M10 3l7.5 4-7.5 4-7.5-4zM2.5 12.5l7.5 4 7.5-4',
  policies: `M3 6h2M9 6h8M3 14h8M15 14h2${ring(7, 6, 2)}${ring(13, 14, 2)}`,
  features: 'M5 18V3M5 4h11l-3 3.5 3 3.5H5',
  theme: 'M16.5 12A7 7 0 1 1 8 3.5a6 6 0 0 0 8.5 8.5z',
  keyboard: 'M2 5h16v10H2zM6.5 12h7M5.5 8.5h.1M8.5 8.5h.1M11.5 8.5h.1M14.5 8.5h.1',
  leave: 'M8 3H4v14h4M8.5 10H17M14 6.5l3.5 3.5-3.5 3.5',
};

export function icon(name) {
  return s('svg', { class: 'icon', viewBox: '0 0 20 20', 'aria-hidden': 'true' }, s('path', { d: SHAPES[name] }));
}
