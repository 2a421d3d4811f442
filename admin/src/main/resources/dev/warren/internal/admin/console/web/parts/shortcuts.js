// Keys that work everywhere outside fields and dialogs.
import { go, link } from '../lib/address.js';
import { h } from '../lib/dom.js';
import { check, openDialog } from './forms.js';
import { button, facts } from './widgets.js';

const OFF = 'warren.shortcuts-off';

export function listenForShortcuts(sections, signal) {
  let previous = '';
  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || localStorage.getItem(OFF)) return;
    if (event.target.closest('input, textarea, select, dialog')) return;
    const section = previous === 'g' && sections.find((each) => each.key === event.key);
    previous = event.key;
    if (section) go(link([section.id]));
    else if (event.key === '/') document.querySelector('main .search')?.focus();
    else if (event.key === '?') showShortcuts(sections);
    else if (event.key === 'j' || event.key === 'k') moveByRow(event.key === 'j' ? 1 : -1);
    else return;
    event.preventDefault();
  }, { signal });
}

function moveByRow(step) {
  const rows = [...document.querySelectorAll('main tbody tr:has(a, button)')];
  const at = rows.indexOf(document.activeElement.closest('tr'));
  rows[Math.max(0, at + step)]?.querySelector('a, button').focus();
}

export function showShortcuts(sections) {
  const keys = (...names) => names.map((name) => h('kbd', {}, name));
  const enabled = check('Use these shortcuts', 'enabled', !localStorage.getItem(OFF));
  enabled.onchange = (event) => (event.target.checked ? localStorage.removeItem(OFF) : localStorage.setItem(OFF, '1'));
  const dialog = openDialog('Keyboard shortcuts', h('div', { class: 'form' },
    facts(
      ['Filter the list', keys('/')],
      ['Next and previous row', keys('j', 'k')],
      ...sections.map((section) => [section.label, keys('g', section.key)])),
    enabled,
    h('footer', { class: 'actions' }, button('Close', () => dialog.close()))));
}
