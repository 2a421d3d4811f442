import { get, may, path, put, remove, requireAbsent, scoped } from '../lib/api.js';
import { editable, jsonObject } from '../lib/json.js';
import { area, choice, confirmButton, formDialog, input, row, vhostChoice } from '../parts/forms.js';
import { table, vhostColumn } from '../parts/table.js';
import { button, card, code, entries, sheet } from '../parts/widgets.js';

const QUEUE_TARGETS = ['queues', 'classic_queues', 'quorum_queues'];

export function policiesPage(page) {
  return sheet({ title: 'Policies', about: 'Settings for every queue or exchange whose name matches' },
    policies(page, { title: 'Policies', noun: 'policy', resource: 'policies', targets: ['all', 'exchanges', ...QUEUE_TARGETS], changeable: true }),
    policies(page, { title: 'Operator policies', noun: 'operator policy', resource: 'operator-policies', targets: QUEUE_TARGETS, changeable: may('administrator') }));
}

function policies(page, { title, noun, resource, targets, changeable }) {
  const target = ({ vhost, name }) => path`${resource}/${vhost}/${name}`;
  const edit = (policy) => formDialog(page, {
    title: policy ? `Edit ${policy.name}` : `New ${noun}`,
    verb: 'Save',
    fields: [
      !policy && row(input('Name', 'name', { required: true }), vhostChoice()),
      input('Pattern', 'pattern', { value: policy?.pattern, class: 'mono', placeholder: '^orders\\.' }),
      row(
        choice('Apply to', 'applyTo', [...new Set([...targets, policy?.['apply-to'] ?? targets[0]])], policy?.['apply-to']),
        input('Priority', 'priority', { type: 'number', value: policy?.priority ?? 0, required: true })),
      area('Definition', 'definition', { value: editable(policy?.definition), rows: 5, required: true, placeholder: '{"max-length": 10000}' }),
    ],
    submit: async (values) => {
      if (!policy) await requireAbsent(target(values), `That ${noun}`);
      await put(target(policy ?? values), {
        pattern: values.pattern,
        'apply-to': values.applyTo,
        priority: Number(values.priority),
        definition: jsonObject('Definition', values.definition),
      });
      return 'Policy saved';
    },
  });
  const drop = (policy) => confirmButton(page, 'Delete', `The ${noun} “${policy.name}” will stop applying.`,
    () => remove(target(policy)).then(() => 'Policy deleted'), 'danger small');
  return card(title, page.live((signal) => get(scoped(resource), signal), (all) => table([
    { title: 'Name', cell: (policy) => policy.name },
    vhostColumn,
    { title: 'Pattern', cell: (policy) => code(policy.pattern) },
    { title: 'Applies to', cell: (policy) => policy['apply-to'] },
    { title: 'Definition', cell: (policy) => entries(policy.definition) },
    { title: 'Priority', numeric: true, cell: (policy) => policy.priority },
    changeable && { cell: (policy) => [button('Edit', () => edit(policy), 'small'), drop(policy)] },
  ], all, { none: 'There are none.' })), changeable && button(`New ${noun}`, () => edit(null), 'small'));
}
