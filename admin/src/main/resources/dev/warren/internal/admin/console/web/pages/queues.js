import { go, queueLink } from '../lib/address.js';
import { path, put, scoped } from '../lib/api.js';
import { count, rate, rateOf } from '../lib/format.js';
import { jsonObject, withMember } from '../lib/json.js';
import { area, check, choice, formDialog, input, row, vhostChoice } from '../parts/forms.js';
import { pagedTable, vhostColumn } from '../parts/table.js';
import { anchor, badge, button, sheet, status } from '../parts/widgets.js';

const figure = (title, name) => ({ title, sort: name, numeric: true, cell: (queue) => count(queue[name]) });
const flow = (title, counter) =>
  ({ title, sort: `message_stats.${counter}_details.rate`, numeric: true, cell: (queue) => rate(rateOf(queue, counter)) });

export function queuesPage(page) {
  return sheet({ title: 'Queues', about: 'Where messages wait for consumers', actions: button('New queue', () => declare(page), 'primary') },
    pagedTable(page, {
      source: () => scoped('queues'),
      noun: 'queues',
      columns: [
        { title: 'Name', sort: 'name', cell: (queue) => anchor(queueLink(queue.vhost, queue.name), queue.name) },
        vhostColumn,
        { title: 'Type', sort: 'type', cell: (queue) => [badge(queue.type, queue.type === 'quorum' ? 'info' : 'plain'), ' ', queue.exclusive && badge('exclusive')] },
        { title: 'State', cell: (queue) => status(queue.state) },
        figure('Ready', 'messages_ready'),
        figure('Unacked', 'messages_unacknowledged'),
        figure('Consumers', 'consumers'),
        flow('In', 'publish'),
        flow('Out', 'deliver_get'),
      ],
    }));
}

function declare(page) {
  formDialog(page, {
    title: 'New queue',
    verb: 'Create',
    fields: [
      input('Name', 'name', { required: true }),
      row(vhostChoice(), choice('Type', 'type', [['', 'Default of the virtual host'], 'classic', 'quorum'])),
      row(check('Durable', 'durable', true), check('Delete when the last consumer leaves', 'auto_delete')),
      area('Arguments', 'arguments', { placeholder: '{"x-max-length": 10000}' }),
    ],
    submit: async ({ vhost, name, type, durable, auto_delete, ...values }) => {
      const given = jsonObject('Arguments', values.arguments);
      await put(path`queues/${vhost}/${name}`, { durable, auto_delete, arguments: type ? withMember(given, 'x-queue-type', type) : given });
      go(queueLink(vhost, name));
      return 'Queue created';
    },
  });
}
