// Numbers, times and names for people.

export const NONE = '–';

const whole = new Intl.NumberFormat('en');
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export const count = (n) => (n == null ? NONE : whole.format(n));
export const compact = (n) => short.format(n);
export const rate = (n) => (n == null ? NONE : `${whole.format(n < 10 ? Math.round(n * 10) / 10 : Math.round(n))}/s`);
export const plural = (n, one, many = `${one}s`) => `${count(n)} ${n === 1 ? one : many}`;
export const clock = (millis) => new Date(millis).toLocaleTimeString('en-GB');
export const words = (name) => name.toLowerCase().replaceAll('_', ' ');
export const exchangeName = (name) => name || '(default)';
export const valueText = (value) => (typeof value === 'string' ? value : JSON.stringify(value));

/** The rate of one of an object's message counters. */
export const rateOf = (object, counter) => object.message_stats?.[`${counter}_details`]?.rate;

export function bytes(n) {
  if (n == null) return NONE;
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, n)) / 10));
  const amount = n / 1024 ** power;
  return `${amount.toFixed(power > 0 && amount < 10 ? 1 : 0)} ${units[power]}`;
}

export function ago(millis) {
  if (!millis) return NONE;
  const seconds = Math.max(0, (Date.now() - millis) / 1000);
  const [size, unit] = [[86_400, 'd'], [3600, 'h'], [60, 'min']].find(([each]) => seconds >= each) ?? [1, 's'];
  return `${Math.floor(seconds / size)} ${unit} ago`;
}

/** Spells out what would hide in a name, or turn the text round: odd spaces, and control characters. */
export function legible(text) {
  return text
    .replace(/^ +| +$| {2,}/g, (spaces) => '␣'.repeat(spaces.length))
    .replace(/[\p{Cc}\p{Bidi_Control}\u200b\ufeff]/gu, (hidden) => `\\u${hidden.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function clip(text, length) {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

/** What a binding selects by: its filter, its headers or its key. */
export function bindingText(binding, sourceType) {
  const table = binding.arguments ?? {};
  if (sourceType === 'amqp-filter') return table.routingkey;
  if (sourceType === 'headers') return Object.entries(table).map(([name, value]) => `${name}=${valueText(value)}`).join(' ');
  return binding.routing_key;
}
