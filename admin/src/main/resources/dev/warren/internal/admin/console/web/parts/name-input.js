// A field that suggests the names of a listing, which may be far too long for a menu.
import { queryText } from '../lib/address.js';
import { get } from '../lib/api.js';
import { h, render } from '../lib/dom.js';
import { afterTyping } from '../lib/page.js';
import { input } from './forms.js';

const SUGGESTIONS_MAX = 20;
let lists = 0;

export function nameInput(label, name, source, attributes) {
  const list = h('datalist', { id: `names-${++lists}` });
  const suggest = afterTyping(async () => {
    const query = queryText({ page: 1, page_size: SUGGESTIONS_MAX, name: element.control.value, columns: 'name', disable_stats: true });
    // The field works without suggestions, and a real fault shows when it is used.
    const found = await get(source() + query).catch(() => []);
    render(list, (found.items ?? found).filter((item) => item.name).map((item) => h('option', { value: item.name })));
  });
  const element = input(label, name, { ...attributes, list: list.id, onfocus: suggest, oninput: suggest });
  element.append(list);
  return element;
}
