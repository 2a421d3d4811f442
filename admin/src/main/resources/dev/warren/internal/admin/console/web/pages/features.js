import { get, path, put } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { words } from '../lib/format.js';
import { confirmButton } from '../parts/forms.js';
import { table } from '../parts/table.js';
import { badge, card, sheet, status } from '../parts/widgets.js';

const EVERY_MILLIS = 10_000;

const described = { title: 'Name', cell: (feature) => [h('b', {}, feature.name), h('small', {}, feature.desc)] };

export function featuresPage(page) {
  return sheet({ title: 'Features', about: 'What the cluster has turned on, and what is on its way out' },
    card('Feature flags', page.live((signal) => get('feature-flags', signal), (flags) => flagTable(page, flags))),
    card('Deprecated features', page.live(
      (signal) => Promise.all([get('deprecated-features', signal), get('deprecated-features/used', signal)]),
      ([all, used]) => deprecationTable(page, all, new Set(used.map((feature) => feature.name))), EVERY_MILLIS)));
}

function flagTable(page, flags) {
  const enable = ({ name, stability }) => confirmButton(page, 'Enable',
    `“${name}” ${stability === 'experimental' ? 'is experimental, and ' : ''}cannot be disabled again.`,
    () => put(path`feature-flags/${name}/enable`, { opt_in: stability === 'experimental' }).then(() => 'Flag enabled'), 'small');
  return table([
    described,
    { title: 'Stability', cell: (flag) => badge(flag.stability, flag.stability === 'experimental' ? 'warn' : 'plain') },
    { title: 'State', cell: (flag) => status(flag.state) },
    { cell: (flag) => flag.state === 'disabled' && enable(flag) },
  ], flags, { none: 'There are none.' });
}

function deprecationTable(page, features, used) {
  const override = ({ name, state }) => {
    const permitted = state !== 'permitted';
    const outcome = permitted ? 'permitted' : 'denied';
    return confirmButton(page, permitted ? 'Permit' : 'Deny', `“${name}” will be ${outcome} on every node, whatever their configuration says.`,
      () => put(path`warren/deprecated-features/${name}`, { permitted }).then(() => `Feature ${outcome}`), 'small');
  };
  return table([
    described,
    { title: 'Phase', cell: (feature) => badge(words(feature.deprecation_phase)) },
    { title: 'State', cell: (feature) => [status(feature.state), ' ', used.has(feature.name) && badge('in use', 'warn')] },
    { cell: (feature) => feature.deprecation_phase.endsWith('_by_default') && override(feature) },
  ], features, { none: 'There are none.' });
}
