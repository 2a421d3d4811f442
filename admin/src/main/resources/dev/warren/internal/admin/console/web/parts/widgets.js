// Small pieces that every page uses. A tone is good, warn, bad, info or plain.
import { h } from '../lib/dom.js';
import { NONE, legible, valueText, words } from '../lib/format.js';

const TOAST_MILLIS = 4000;

const TONES = new Map(Object.entries({
  good: ['running', 'serving', 'enabled', 'permitted', 'leader', 'follower', 'created', 'success', 'cleared'],
  warn: ['catching_up', 'waiting', 'flow', 'blocking', 'state_changing', 'joining', 'stopping', 'drained', 'waiting_for_majority', 'gap'],
  bad: ['denied', 'down', 'unreachable', 'blocked', 'deleted', 'failure', 'set'],
  info: ['updated', 'elected'],
}).flatMap(([tone, states]) => states.map((state) => [state, tone])));

export const toneOf = (state) => TONES.get(state) ?? 'plain';
export const badge = (text, tone = 'plain', title = null) => h('span', { class: `badge ${tone}`, title }, text);
export const status = (state) => (state ? h('span', { class: `status ${toneOf(state)}` }, words(state)) : NONE);
export const notice = (tone, ...text) => h('p', { class: `notice ${tone}` }, text);
export const empty = (...text) => h('p', { class: 'empty' }, text);
export const muted = (text) => h('span', { class: 'muted' }, text);
export const code = (text) => (text ? h('code', {}, text) : NONE);
export const anchor = (href, text) => h('a', { href, class: 'name' }, legible(text));
export const button = (label, onclick, kind = '') => h('button', { type: 'button', class: `button ${kind}`, onclick }, label);
export const linkButton = (label, href, kind = '') => h('a', { class: `button ${kind}`, href }, label);
export const columns = (...cards) => h('div', { class: 'columns' }, cards);

/** A whole page under its heading. */
export function sheet({ title, about, actions }, ...content) {
  return h('div', { class: 'stack' },
    h('header', { class: 'heading' },
      h('div', {}, h('h1', {}, legible(title)), h('p', {}, about)),
      h('div', { class: 'actions' }, actions)),
    content);
}

export function card(title, content, actions) {
  return h('section', { class: 'card', key: title },
    h('header', {}, h('h2', {}, title), h('div', { class: 'actions' }, actions)),
    content);
}

/** Headline figures, from [label, value, note]. */
export function tiles(...figures) {
  return h('dl', { class: 'tiles' }, figures.map(([label, value, note]) =>
    h('div', {}, h('dt', {}, label), h('dd', {}, value, note && h('small', {}, note)))));
}

/** Labelled values, from [label, value]. */
export function facts(...pairs) {
  return h('dl', { class: 'facts' }, pairs.map(([label, value]) => [h('dt', {}, label), h('dd', {}, value || NONE)]));
}

/** The entries of an AMQP table. */
export function entries(table) {
  const all = Object.entries(table ?? {});
  return all.length === 0 ? NONE : h('span', { class: 'entries' },
    all.map(([name, value]) => h('code', {}, muted(`${name}: `), valueText(value))));
}

/** The properties of a queue or an exchange that are set. */
export function traits(thing) {
  return h('span', { class: 'entries' },
    ['durable', 'auto_delete', 'exclusive', 'internal'].filter((name) => thing[name]).map((name) => badge(name.replace('_', '-'))));
}

export function toast(text) {
  const element = h('p', {}, text);
  document.getElementById('toasts').replaceChildren(element);
  setTimeout(() => element.remove(), TOAST_MILLIS);
}
