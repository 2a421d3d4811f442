// Tables. A column is { title, cell(row), sort?, numeric? }; one without a title holds buttons.
import { queryText, rememberQuery } from '../lib/address.js';
import { get } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { afterTyping } from '../lib/page.js';
import { empty } from './widgets.js';

const PAGE_ROWS = 50;
const PLAIN_ROWS_MAX = 500;

export const vhostColumn = { title: 'Virtual host', sort: 'vhost', cell: (row) => row.vhost };

export function table(allColumns, rows, { none, key = (row) => `${row.vhost}\n${row.name}`, heading = (column) => [{}, column.title] }) {
  if (rows.length === 0) return empty(none);
  const columns = allColumns.filter(Boolean);
  const kind = (column) => (!column.title ? 'row-actions' : column.numeric && 'numeric');
  const head = (column) => {
    const [attributes, content] = heading(column);
    return h('th', { scope: 'col', class: kind(column), ...attributes }, content ?? h('span', { class: 'unseen' }, 'Actions'));
  };
  return [
    h('div', { class: 'scroll' }, h('table', {},
      h('thead', {}, h('tr', {}, columns.map(head))),
      h('tbody', {}, rows.slice(0, PLAIN_ROWS_MAX).map((row) =>
        h('tr', { key: key(row) }, columns.map((column) => h('td', { class: kind(column) }, column.cell(row)))))))),
    rows.length > PLAIN_ROWS_MAX && empty(`The first ${PLAIN_ROWS_MAX} of ${count(rows.length)} are shown.`),
  ];
}

export function searchBox(label, value, oninput) {
  return h('input', { type: 'search', class: 'search', placeholder: label, 'aria-label': label, value, oninput });
}

/** A listing that the node filters, sorts and pages, so that its size does not matter here. */
export function pagedTable(page, { source, noun, columns }) {
  const state = { name: '', sort: '', sort_reverse: '', ...page.query, page: Math.max(1, parseInt(page.query.page, 10) || 1) };

  function change(changes) {
    Object.assign(state, { page: 1 }, changes);
    rememberQuery({ ...state, page: state.page > 1 ? state.page : null });
    region.reload();
  }

  async function load(signal) {
    const { name, sort, sort_reverse } = state;
    try {
      return await get(source() + queryText({ page: state.page, page_size: PAGE_ROWS, name, sort, sort_reverse }), signal);
    } catch (error) {
      if (error.status !== 400 || state.page === 1) throw error;
      state.page = 1; // The list has shrunk, and this page is gone.
      return load(signal);
    }
  }

  function heading(column) {
    if (!column.sort) return [{}, column.title];
    const active = state.sort === column.sort;
    const descending = active ? !state.sort_reverse : column.numeric;
    return [
      { 'aria-sort': active && (state.sort_reverse ? 'descending' : 'ascending') },
      h('button', { onclick: () => change({ sort: column.sort, sort_reverse: descending ? 'true' : '' }) }, column.title),
    ];
  }

  function pager(result) {
    const first = (state.page - 1) * PAGE_ROWS;
    // A disabled button would drop the focus on reaching the last page.
    const turn = (label, to) => {
      const possible = to >= 1 && to <= result.page_count;
      return h('button', { class: 'button small', 'aria-disabled': !possible && 'true', onclick: () => possible && change({ page: to }) }, label);
    };
    return h('footer', { class: 'pager' },
      h('span', {}, `${count(first + 1)}–${count(first + result.items.length)} of ${count(result.filtered_count)}`),
      result.page_count > 1 && [turn('Previous', state.page - 1), turn('Next', state.page + 1)]);
  }

  const region = page.live(load, (result) => [
    table(columns, result.items, { heading, none: state.name ? `No ${noun} have that in their name.` : `There are no ${noun}.` }),
    result.items.length > 0 && pager(result),
  ]);
  const search = searchBox(`Filter ${noun}`, state.name, afterTyping(() => change({ name: search.value }), page.signal));
  return h('section', { class: 'card' }, h('header', {}, search), region);
}
