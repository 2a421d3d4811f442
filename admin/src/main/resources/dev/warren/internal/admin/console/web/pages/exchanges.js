import { exchangeLink, go, link } from '../lib/address.js';
import { exchangePath, get, put, remove, scoped } from '../lib/api.js';
import { NONE, exchangeName } from '../lib/format.js';
import { jsonObject } from '../lib/json.js';
import { bindDialog, bindingTable } from '../parts/bindings.js';
import { area, check, choice, confirmButton, formDialog, input, row, vhostChoice } from '../parts/forms.js';
import { publishDialog } from '../parts/messages.js';
import { pagedTable, vhostColumn } from '../parts/table.js';
import { anchor, badge, button, card, empty, entries, facts, linkButton, sheet, traits } from '../parts/widgets.js';

const BUILT_IN_TYPES = ['direct', 'topic', 'fanout', 'headers', 'amqp-filter', 'x-consistent-hash'];

export function exchangesPage(page) {
  return sheet({ title: 'Exchanges', about: 'Where messages are published and routed', actions: button('New exchange', () => declare(page), 'primary') },
    pagedTable(page, {
      source: () => scoped('exchanges'),
      noun: 'exchanges',
      columns: [
        { title: 'Name', sort: 'name', cell: (exchange) => anchor(exchangeLink(exchange.vhost, exchange.name), exchangeName(exchange.name)) },
        vhostColumn,
        { title: 'Type', sort: 'type', cell: (exchange) => badge(exchange.type, 'info') },
        { title: 'Properties', cell: traits },
        { title: 'Arguments', cell: (exchange) => entries(exchange.arguments) },
        { title: 'Policy', cell: (exchange) => exchange.policy || NONE },
      ],
    }));
}

export function exchangePage(page, vhost, name) {
  const target = () => exchangePath(vhost, name);
  return sheet({
    title: exchangeName(name),
    about: [anchor(link(['exchanges']), 'Exchange'), ` in ${vhost}`],
    actions: [
      linkButton('Open in playground', link(['playground'], { vhost, exchange: name })),
      name && linkButton('Show in topology', link(['topology'], { vhost, find: name })),
      button('Publish', () => publishDialog(page, vhost, name)),
      name && !name.startsWith('amq.') && confirmButton(page, 'Delete', `The exchange “${name}” and its bindings will be deleted.`, async () => {
        await remove(target());
        go(link(['exchanges']));
        return 'Exchange deleted';
      }),
    ],
  },
  card('Details', page.live((signal) => get(target(), signal), (exchange) => facts(
    ['Type', [exchange.type, ' ', traits(exchange)]],
    ['Arguments', entries(exchange.arguments)],
    ['Policy', exchange.policy]))),
  name ? [
    card('Bindings from it', bindingTable(page, () => `${target()}/bindings/source`, 'destination'),
      button('Add binding', () => bindDialog(page, vhost, { source: name }), 'small')),
    card('Bindings to it', bindingTable(page, () => `${target()}/bindings/destination`, 'source')),
  ] : card('Bindings', empty('Every queue is bound to the default exchange, with its name as the key.')));
}

async function declare(page) {
  // Plugins add types, which only the node knows.
  const types = await get('overview').then((overview) => overview.exchange_types.map((type) => type.name), () => BUILT_IN_TYPES);
  formDialog(page, {
    title: 'New exchange',
    verb: 'Create',
    fields: [
      input('Name', 'name', { required: true }),
      row(vhostChoice(), choice('Type', 'type', types, 'topic')),
      row(check('Durable', 'durable', true), check('Auto-delete', 'auto_delete'), check('Internal', 'internal')),
      area('Arguments', 'arguments', { placeholder: '{"alternate-exchange": "unrouted"}' }),
    ],
    submit: async ({ vhost, name, ...values }) => {
      await put(exchangePath(vhost, name), { ...values, arguments: jsonObject('Arguments', values.arguments) });
      go(exchangeLink(vhost, name));
      return 'Exchange created';
    },
  });
}
