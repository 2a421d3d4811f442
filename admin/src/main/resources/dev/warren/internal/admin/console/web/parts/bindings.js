// The bindings of a queue or an exchange: listing, adding and removing them.
import { exchangeLink, queueLink } from '../lib/address.js';
import { exchangePath, get, path, post, remove } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { exchangeName } from '../lib/format.js';
import { jsonObject } from '../lib/json.js';
import { afterTyping } from '../lib/page.js';
import { filterEditor } from './filter-editor.js';
import { area, choice, confirmButton, formDialog, input, row } from './forms.js';
import { nameInput } from './name-input.js';
import { table } from './table.js';
import { anchor, code, entries } from './widgets.js';

const BINDINGS_EVERY_MILLIS = 10_000;

const bindingPath = (binding) =>
  path`bindings/${binding.vhost}/e/${binding.source}/${binding.destination_type[0]}/${binding.destination}`;

export function destinationOf(vhost, binding) {
  const toQueue = binding.destination_type === 'queue';
  return [anchor((toQueue ? queueLink : exchangeLink)(vhost, binding.destination), binding.destination), !toQueue && h('small', {}, 'exchange')];
}

/** `end` is the one to show: "source" or "destination". */
export function bindingTable(page, source, end) {
  const unbind = (binding) => confirmButton(page, 'Unbind',
    `“${binding.destination}” will no longer get messages from “${binding.source}” over this binding.`,
    () => remove(`${bindingPath(binding)}/${path`${binding.properties_key}`}`).then(() => 'Unbound'), 'danger small');
  return page.live((signal) => get(source(), signal), (bindings) => table([
    end === 'source'
      ? { title: 'From', cell: (binding) => anchor(exchangeLink(binding.vhost, binding.source), exchangeName(binding.source)) }
      : { title: 'To', cell: (binding) => destinationOf(binding.vhost, binding) },
    { title: 'Routing key', cell: (binding) => code(binding.routing_key) },
    { title: 'Arguments', cell: (binding) => entries(binding.arguments) },
    { cell: (binding) => binding.source !== '' && unbind(binding) },
  ], bindings, {
    none: 'There are no bindings.',
    key: (binding) => [binding.source, binding.destination_type, binding.destination, binding.properties_key].join('\n'),
  }), BINDINGS_EVERY_MILLIS);
}

/** The fields follow the type of the source: a filter exchange takes a condition instead of a key. */
export function bindDialog(page, vhost, { source = '', queue = '', filter = '' }) {
  const byKey = () => [input('Routing key', 'routing_key'), area('Arguments', 'arguments', { placeholder: '{"x-match": "all", "region": "eu"}' })];
  const byFilter = () => [
    filterEditor('Filter', 'filter', { required: true, value: filter, placeholder: "region = 'eu' AND amount > 100" }),
    filterEditor('Actions', 'actions', { placeholder: "SET tier = 'gold'" }),
  ];
  const selection = h('div', { class: 'form' }, byKey());
  const from = nameInput('From exchange', 'source', () => path`exchanges/${vhost}`, { value: source, required: true });
  const kind = choice('To', 'destination_type', ['queue', 'exchange']);
  let filtering = false;

  async function followType() {
    const name = from.control.value;
    const type = await get(exchangePath(vhost, name)).then((exchange) => exchange.type, () => '');
    if (name !== from.control.value || filtering === (type === 'amqp-filter')) return;
    filtering = !filtering;
    selection.replaceChildren(...(filtering ? byFilter() : byKey()));
  }
  from.addEventListener('input', afterTyping(followType));
  if (source) followType();

  formDialog(page, {
    title: 'Add a binding',
    verb: 'Bind',
    fields: [
      from,
      row(kind, nameInput('Named', 'destination', () => path`${`${kind.control.value}s`}/${vhost}`, { value: queue, required: true })),
      selection,
    ],
    submit: async (values) => {
      await post(bindingPath({ vhost, ...values }), filtering
        ? { routing_key: '', arguments: { routingkey: values.filter, actions: values.actions.trim() ? values.actions : undefined } }
        : { routing_key: values.routing_key, arguments: jsonObject('Arguments', values.arguments) });
      return 'Bound';
    },
  });
}
