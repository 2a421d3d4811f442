import { path, put, remove, requireAbsent } from '../lib/api.js';
import { NONE } from '../lib/format.js';
import { choice, confirmButton, formDialog, input } from '../parts/forms.js';
import { pagedTable } from '../parts/table.js';
import { button, sheet } from '../parts/widgets.js';

export function vhostsPage(page) {
  const add = () => formDialog(page, {
    title: 'New virtual host',
    verb: 'Create',
    fields: [
      input('Name', 'name', { required: true }),
      input('Description', 'description'),
      choice('Default queue type', 'default_queue_type', ['classic', 'quorum']),
    ],
    submit: async ({ name, ...values }) => {
      await requireAbsent(path`vhosts/${name}`, 'That virtual host');
      await put(path`vhosts/${name}`, values);
      return 'Virtual host created';
    },
  });
  const drop = ({ name }) => confirmButton(page, 'Delete', `“${name}” will be deleted, with every queue, message and exchange in it.`,
    () => remove(path`vhosts/${name}`).then(() => 'Virtual host deleted'), 'danger small');
  return sheet({ title: 'Virtual hosts', about: 'Separate sets of queues, exchanges and permissions', actions: button('New virtual host', add, 'primary') },
    pagedTable(page, {
      source: () => 'vhosts',
      noun: 'virtual hosts',
      columns: [
        { title: 'Name', sort: 'name', cell: (vhost) => vhost.name },
        { title: 'Description', cell: (vhost) => vhost.description || NONE },
        { title: 'Default queue type', cell: (vhost) => vhost.default_queue_type || NONE },
        { cell: drop },
      ],
    }));
}
