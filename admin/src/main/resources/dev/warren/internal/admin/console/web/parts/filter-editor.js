// A field for a filter or its actions, which the node checks as it is typed.
import { post } from '../lib/api.js';
import { h, render } from '../lib/dom.js';
import { afterTyping } from '../lib/page.js';

/**
 * The name is "filter" or "actions". If `message()` gives one, a sound filter is also tried on it.
 * The element has `check()`, for when that message has changed.
 */
export function filterEditor(label, name, { placeholder, required, value = '', message = () => undefined }) {
  // The text is repeated, unseen, behind the field, so that a mark can lie under the faulty part.
  const backdrop = h('pre', { 'aria-hidden': 'true' });
  const verdict = h('small', { id: `${name}-verdict`, role: 'status' });
  let attempt;

  async function check() {
    attempt?.abort();
    attempt = new AbortController();
    const { signal } = attempt;
    if (!text.value.trim()) return show('', '');
    try {
      const answer = await post('warren/filter', { [name]: text.value, message: message() }, signal);
      if (!answer.valid) show('bad', answer.reason, answer.position);
      else if (answer.matched == null) show('good', answer.reason ?? 'Valid');
      else show(answer.matched ? 'good' : 'warn', `${answer.matched ? 'Matches' : 'No match'}: ${answer.reason}`);
    } catch (error) {
      if (!signal.aborted) show('warn', error.message);
    }
  }

  function show(tone, reason, position) {
    verdict.className = tone;
    render(verdict, reason);
    text.setAttribute('aria-invalid', tone === 'bad');
    render(backdrop, marked(text.value, position), '\n');
  }

  const checkSoon = afterTyping(check);
  const text = h('textarea', {
    name, placeholder, required, rows: 1, spellcheck: 'false', 'aria-label': label, 'aria-describedby': verdict.id,
    oninput: () => {
      attempt?.abort();
      render(backdrop, text.value, '\n');
      checkSoon();
    },
  }, value);
  const editor = h('label', { class: 'field' }, h('span', {}, label), h('div', { class: 'editor' }, backdrop, text), verdict);
  return Object.assign(editor, { check });
}

/** The position counts code points from 1, and may be just past the end. */
function marked(text, position) {
  if (!position) return text;
  const characters = [...text];
  const rest = characters.slice(position - 1).join('');
  const [token] = /^(?:[\p{L}\p{N}_]+|\S)?/u.exec(rest);
  return [characters.slice(0, position - 1).join(''), h('mark', {}, token || ' '), rest.slice(token.length)];
}
