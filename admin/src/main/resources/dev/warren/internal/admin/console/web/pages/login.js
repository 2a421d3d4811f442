import { logIn, session } from '../lib/api.js';
import { h, render } from '../lib/dom.js';
import { input, valuesOf } from '../parts/forms.js';
import { notice } from '../parts/widgets.js';

export function loginPage() {
  document.title = 'Log in · Warren';
  const problem = h('div', { role: 'alert' }, session.ended && notice('warn', session.ended));
  const form = h('form', {
    class: 'form card',
    onsubmit: (event) => {
      event.preventDefault();
      const { username, password } = valuesOf(form);
      logIn(username, password).catch((error) => render(problem, notice('bad', `Could not log in: ${error.message.replaceAll('_', ' ')}`)));
    },
  },
  h('h1', { class: 'brand' }, h('img', { src: 'icon.svg', alt: '' }), 'Warren'),
  input('User', 'username', { autocomplete: 'username', autofocus: true }),
  input('Password', 'password', { type: 'password', autocomplete: 'current-password', hint: 'Or a token, with no user' }),
  problem,
  h('button', { type: 'submit', class: 'button primary' }, 'Log in'));
  return h('main', { class: 'login' }, form);
}
