// Shows the login form or the console, as the session comes and goes.
import { resume, session } from './lib/api.js';
import { restoreTheme } from './lib/theme.js';
import { loginPage } from './pages/login.js';
import { shell } from './shell.js';

let lifetime = new AbortController();

function show() {
  lifetime.abort();
  lifetime = new AbortController();
  const app = document.getElementById('app');
  app.replaceChildren(session.user ? shell(lifetime.signal) : loginPage());
  app.querySelector('[autofocus]')?.focus();
}

restoreTheme();
await resume();
session.onChange = show;
show();
