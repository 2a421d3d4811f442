// Line charts of what this tab has seen in the last minutes.
import { h, s } from '../lib/dom.js';
import { compact, count, rate, rateOf } from '../lib/format.js';
import { card, columns } from './widgets.js';

const SPANS_SECONDS = [60, 120, 300];
const GAP_MILLIS = 30_000;
const BOX = { width: 520, height: 170, left: 44, right: 8, top: 10, bottom: 22 };

/** Returns what takes the latest counts and message_stats, and draws the charts of depth and rates. */
export function trafficCharts() {
  let samples = [];
  return (counts, object) => {
    const now = Date.now();
    samples = samples.filter((sample) => now - sample.at <= SPANS_SECONDS.at(-1) * 1000);
    // The node works out a rate from the request before, so the first answer has none that holds.
    const flow = (counter) => (samples.length > 0 ? rateOf(object, counter) : null);
    samples.push({
      at: now,
      Ready: counts?.messages_ready,
      Unacknowledged: counts?.messages_unacknowledged,
      Published: flow('publish'),
      Delivered: flow('deliver_get'),
      Acknowledged: flow('ack'),
      Redelivered: flow('redeliver'),
    });
    return columns(
      card('Message rates', chart(samples, ['Published', 'Delivered', 'Acknowledged', 'Redelivered'], rate)),
      card('Queued messages', chart(samples, ['Ready', 'Unacknowledged'], count)));
  };
}

function chart(samples, series, format) {
  const last = samples.at(-1);
  const span = SPANS_SECONDS.find((seconds) => last.at - samples[0].at <= seconds * 1000);
  const top = roundUp(Math.max(...samples.flatMap((sample) => series.map((name) => sample[name] ?? 0))));
  const right = BOX.width - BOX.right;
  const floor = BOX.height - BOX.bottom;
  const x = (at) => (right - ((last.at - at) / (span * 1000)) * (right - BOX.left)).toFixed(1);
  const y = (value) => (floor - (value / top) * (floor - BOX.top)).toFixed(1);
  const runs = unbroken(samples.filter((sample) => sample[series[0]] != null));
  const points = (run, name) => run.map((sample) => `${x(sample.at)} ${y(sample[name])}`).join('L');

  return h('figure', { class: 'chart' },
    s('svg', { viewBox: `0 0 ${BOX.width} ${BOX.height}`, role: 'img', 'aria-label': `${series.join(', ')} in the last ${span} seconds` },
      [0, top / 2, top].map((value) => [
        s('line', { class: 'grid', x1: BOX.left, x2: right, y1: y(value), y2: y(value) }),
        s('text', { x: BOX.left - 8, y: y(value), dy: 4, 'text-anchor': 'end' }, compact(value)),
      ]),
      s('text', { x: BOX.left, y: BOX.height - 4 }, `${span / 60} min ago`),
      s('text', { x: right, y: BOX.height - 4, 'text-anchor': 'end' }, 'now'),
      series.map((name, i) => s('g', { class: `series-${i}` },
        i === 0 && s('path', { class: 'area', d: runs.map((run) => `M${x(run[0].at)} ${floor}L${points(run, name)}V${floor}z`).join('') }),
        s('path', { class: 'line', d: runs.map((run) => `M${points(run, name)}`).join('') }),
        last[name] != null && s('circle', { cx: right, cy: y(last[name]), r: 3 }))).reverse()),
    h('figcaption', {}, series.map((name, i) => h('span', { class: `series-${i}` }, name, h('b', {}, format(last[name]))))));
}

/** No line is drawn across the time in which the tab was hidden, or the queue down. */
function unbroken(samples) {
  const runs = [];
  samples.forEach((sample, i) => {
    if (i === 0 || sample.at - samples[i - 1].at > GAP_MILLIS) runs.push([]);
    runs.at(-1).push(sample);
  });
  return runs;
}

function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(1, value)));
  return [2, 4, 6, 8, 10].map((factor) => factor * unit).find((top) => top >= value);
}
