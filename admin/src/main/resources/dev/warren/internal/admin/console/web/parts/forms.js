// Fields, and the dialogs in which every change is made.
import { session } from '../lib/api.js';
import { h, render } from '../lib/dom.js';
import { legible } from '../lib/format.js';
import { button, notice, toast } from './widgets.js';

const PLAIN = { autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false' };

export function field(label, control, hint) {
  return h('label', { class: 'field' }, h('span', {}, label), control, hint && h('small', {}, hint));
}

export function input(label, name, { hint, ...attributes } = {}) {
  return field(label, h('input', { name, ...PLAIN, ...attributes }), hint);
}

export function area(label, name, { hint, value, ...attributes } = {}) {
  return field(label, h('textarea', { name, rows: 3, ...PLAIN, ...attributes }, value), hint);
}

/** An option is a value, or [value, label]. */
export function choice(label, name, options, chosen) {
  return field(label, h('select', { name }, options.map((option) => {
    const [value, text] = Array.isArray(option) ? option : [option, option];
    return h('option', { value, selected: value === chosen }, text);
  })));
}

export function check(label, name, checked = false) {
  return h('label', { class: 'check' }, h('input', { type: 'checkbox', name, checked }), label);
}

export const row = (...fields) => h('div', { class: 'row' }, fields);

/** One that a link names stays chosen even if it is gone, lest the form act on another. */
export function vhostChoice(chosen = session.oneVhost()) {
  return choice('Virtual host', 'vhost', [...new Set([...session.vhosts, chosen])], chosen);
}

/** By name. A checkbox gives a boolean. */
export function valuesOf(form) {
  return Object.fromEntries([...form.querySelectorAll('[name]')].map((control) =>
    [control.name, control.type === 'checkbox' ? control.checked : control.value]));
}

/** Opens a modal dialog, which the browser closes on Escape, giving the focus back. */
export function openDialog(title, content) {
  const close = () => dialog.close();
  const onclose = () => {
    removeEventListener('hashchange', close);
    dialog.remove();
  };
  const dialog = h('dialog', { 'aria-label': title, onclose }, h('h2', {}, legible(title)), content);
  document.getElementById('app').append(dialog);
  addEventListener('hashchange', close);
  dialog.showModal();
  return dialog;
}

/** `submit(values)` may return what to tell the user. If it throws, the dialog stays open with the reason. */
export function formDialog(page, { title, verb, danger, fields, submit }) {
  const problem = h('div', { role: 'alert' });
  let busy = false;
  const form = h('form', {
    class: 'form',
    onsubmit: async (event) => {
      event.preventDefault();
      if (busy) return;
      busy = true;
      form.setAttribute('aria-busy', 'true');
      try {
        const outcome = await submit(valuesOf(form));
        dialog.close();
        if (typeof outcome === 'string') toast(outcome);
        page.refresh();
      } catch (error) {
        render(problem, notice('bad', error.message));
      }
      busy = false;
      form.removeAttribute('aria-busy');
    },
  }, fields, problem, h('footer', { class: 'actions' },
    button('Cancel', () => dialog.close()),
    h('button', { type: 'submit', class: `button ${danger ? 'danger solid' : 'primary'}` }, verb)));
  const dialog = openDialog(title, form);
}

/** A button that asks before it acts. The question names what is at stake. */
export function confirmButton(page, verb, question, submit, kind = 'danger') {
  const danger = kind.includes('danger');
  return button(verb, () => formDialog(page, { title: 'Are you sure?', verb, danger, fields: h('p', {}, legible(question)), submit }), kind);
}
