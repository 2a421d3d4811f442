import { rememberQuery } from '../lib/address.js';
import { path, post, session } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { afterTyping } from '../lib/page.js';
import { bindDialog } from '../parts/bindings.js';
import { explanation } from '../parts/explanation.js';
import { filterEditor } from '../parts/filter-editor.js';
import { row, valuesOf, vhostChoice } from '../parts/forms.js';
import { messageFields, messageOf, publishDialog } from '../parts/messages.js';
import { nameInput } from '../parts/name-input.js';
import { unroutableCard } from '../parts/unroutable.js';
import { button, card, sheet } from '../parts/widgets.js';

const EVERY_MILLIS = 5000;

export function playgroundPage(page) {
  const { query } = page;
  const values = () => valuesOf(form);
  const draft = filterEditor('Try a filter on this message', 'filter', {
    value: query.filter,
    placeholder: "region = 'eu' AND amount > 100",
    message: () => messageOf(values()),
  });
  const form = h('form', {
    class: 'form padded',
    onsubmit: (event) => event.preventDefault(),
    oninput: afterTyping(() => {
      rememberQuery(values());
      result.reload();
      draft.check();
    }, page.signal),
  },
  row(
    nameInput('Exchange', 'exchange', () => path`exchanges/${values().vhost}`, { value: query.exchange, placeholder: '(default)' }),
    vhostChoice(query.vhost ?? session.oneVhost())),
  messageFields(query),
  h('hr'),
  draft);

  const result = page.live(async (signal) => {
    const { vhost, exchange, ...message } = values();
    return [vhost, await post(path`warren/route/${vhost}`, { exchange, ...messageOf(message) }, signal)];
  }, ([vhost, route]) => explanation(vhost, route), EVERY_MILLIS);
  draft.check();

  return sheet({
    title: 'Routing playground',
    about: 'See where a message would go, and why. Nothing is delivered.',
    actions: [
      button('Add binding', () => bindDialog(page, values().vhost, { source: values().exchange, filter: values().filter })),
      button('Publish it', () => publishDialog(page, values().vhost, values().exchange, values())),
    ],
  },
  h('div', { class: 'playground' }, card('Message', form), result),
  unroutableCard(page));
}
