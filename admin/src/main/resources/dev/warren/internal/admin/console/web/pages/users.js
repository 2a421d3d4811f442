import { go, link } from '../lib/address.js';
import { get, path, put, remove, requireAbsent } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { NONE } from '../lib/format.js';
import { confirmButton, formDialog, input, vhostChoice } from '../parts/forms.js';
import { pagedTable, table, vhostColumn } from '../parts/table.js';
import { anchor, badge, button, card, code, facts, sheet } from '../parts/widgets.js';

const TAGS_HINT = 'Separated by commas: management, policymaker, monitoring, administrator';

const tagsOf = (user) => (user.tags.length ? h('span', { class: 'entries' }, user.tags.map((tag) => badge(tag, 'info'))) : NONE);
const passwordField = (attributes) => input('Password', 'password', { type: 'password', autocomplete: 'new-password', ...attributes });

export function usersPage(page) {
  const add = () => formDialog(page, {
    title: 'New user',
    verb: 'Create',
    fields: [input('Name', 'name', { required: true }), passwordField({ required: true }), input('Tags', 'tags', { hint: TAGS_HINT })],
    submit: async ({ name, password, tags }) => {
      await requireAbsent(path`users/${name}`, 'That user');
      await put(path`users/${name}`, { password, tags });
      go(link(['users', name]));
      return 'User created';
    },
  });
  return sheet({ title: 'Users', about: 'The accounts that the cluster itself keeps', actions: button('New user', add, 'primary') },
    pagedTable(page, {
      source: () => 'users',
      noun: 'users',
      columns: [
        { title: 'Name', sort: 'name', cell: (user) => anchor(link(['users', user.name]), user.name) },
        { title: 'Tags', cell: tagsOf },
      ],
    }));
}

export function userPage(page, name) {
  const target = () => path`users/${name}`;
  const edit = (user) => formDialog(page, {
    title: `Edit ${name}`,
    verb: 'Save',
    fields: [input('Tags', 'tags', { value: user.tags.join(', '), hint: TAGS_HINT }), passwordField({ hint: 'Leave it empty to keep the present one' })],
    submit: async ({ password, tags }) => {
      // Putting a user without a password would clear the one that it has.
      await (password ? put(target(), { password, tags }) : put(path`warren/users/${name}/tags`, { tags }));
      return 'User saved';
    },
  });
  return sheet({
    title: name,
    about: anchor(link(['users']), 'User'),
    actions: confirmButton(page, 'Delete', `The user “${name}” will be deleted, and its connections closed.`, async () => {
      await remove(target());
      go(link(['users']));
      return 'User deleted';
    }),
  },
  page.live((signal) => get(target(), signal), (user) => card('Account',
    facts(['Tags', tagsOf(user)], ['Password', user.has_password ? 'set' : 'none']), button('Edit', () => edit(user), 'small'))),
  grants(page, name, { title: 'Permissions', resource: 'permissions', patterns: ['configure', 'write', 'read'], none: 'It may enter no virtual host.' }),
  grants(page, name, { title: 'Topic permissions', resource: 'topic-permissions', byExchange: true, patterns: ['write', 'read'], none: 'No routing keys are restricted.' }));
}

function grants(page, user, { title, resource, byExchange, patterns, none }) {
  const target = (vhost) => path`${resource}/${vhost}/${user}`;
  const capital = (word) => word[0].toUpperCase() + word.slice(1);
  const set = (grant = {}) => formDialog(page, {
    title: `${title} of ${user}`,
    verb: 'Save',
    fields: [
      vhostChoice(grant.vhost),
      byExchange && input('Exchange', 'exchange', { value: grant.exchange, required: true }),
      patterns.map((pattern) => input(capital(pattern), pattern, { value: grant[pattern] ?? '.*', class: 'mono' })),
    ],
    submit: ({ vhost, ...values }) => put(target(vhost), values).then(() => 'Permissions saved'),
  });
  const clear = (grant) => confirmButton(page, 'Clear', `This entry of “${user}” in “${grant.vhost}” will be removed.`,
    () => remove(target(grant.vhost) + (byExchange ? path`/${grant.exchange}` : '')).then(() => 'Permissions cleared'), 'danger small');
  return card(title, page.live((signal) => get(path`users/${user}/${resource}`, signal), (all) => table([
    vhostColumn,
    byExchange && { title: 'Exchange', cell: (grant) => grant.exchange },
    ...patterns.map((pattern) => ({ title: capital(pattern), cell: (grant) => code(grant[pattern]) })),
    { cell: (grant) => [button('Edit', () => set(grant), 'small'), clear(grant)] },
  ], all, { none, key: (grant) => `${grant.vhost}\n${grant.exchange}` })), button(`Set ${title.toLowerCase()}`, () => set(), 'small'));
}
