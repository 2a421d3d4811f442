// The session, and calls to the HTTP API. No cookie is used, so no other site can ride on a login.
import { decode, encode } from './json.js';

const CREDENTIALS = 'warren.credentials';
const VHOST = 'warren.vhost';

export class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const session = {
  user: null,
  /** Why the last session ended, if the user did not end it. */
  ended: '',
  vhosts: [],
  /** The vhost that lists are narrowed to, or '' for all. */
  vhost: '',
  onChange() {},

  chooseVhost(name) {
    this.vhost = name;
    sessionStorage.setItem(VHOST, name);
  },

  /** For a page or a form that needs exactly one. */
  oneVhost() {
    return this.vhost || (this.vhosts.includes('/') ? '/' : this.vhosts[0] ?? '/');
  },

  /** By the node's own view: it is without a majority that the cluster page is needed most. */
  async loadVhosts() {
    this.vhosts = (await get('vhosts?columns=name&local=true')).map((vhost) => vhost.name);
    const chosen = sessionStorage.getItem(VHOST);
    this.vhost = this.vhosts.includes(chosen) ? chosen : '';
  },
};

/** Only decides what to offer: the node checks every request. */
export function may(tag) {
  return session.user.tags.includes(tag) || session.user.tags.includes('administrator');
}

/** Without a name, the secret is a token. */
export async function logIn(name, secret) {
  if (!name && !/^[!-~]+$/.test(secret.trim())) throw new Error('give a user and its password, or only a token');
  const bytes = new TextEncoder().encode(`${name}:${secret}`);
  sessionStorage.setItem(CREDENTIALS, name ? `Basic ${btoa(String.fromCharCode(...bytes))}` : `Bearer ${secret.trim()}`);
  try {
    await begin();
  } catch (error) {
    sessionStorage.removeItem(CREDENTIALS);
    throw error;
  }
}

/** Carries on after a reload. */
export async function resume() {
  if (sessionStorage.getItem(CREDENTIALS)) await begin().catch((error) => logOut(error.message));
}

async function begin() {
  const user = await get('whoami');
  await session.loadVhosts().catch(() => {});
  session.user = user;
  session.onChange();
}

export function logOut(reason = '') {
  sessionStorage.removeItem(CREDENTIALS);
  Object.assign(session, { user: null, ended: reason, vhosts: [], vhost: '' });
  session.onChange();
}

/** A template tag that makes each value one segment of a path. */
export function path(texts, ...names) {
  if (names.some((name) => name === '.' || name === '..')) {
    // A browser resolves these even when escaped, and the request would hit something else.
    throw new Error('A browser cannot address something named "." or "..". Use the command line for it.');
  }
  return String.raw(texts, ...names.map(encodeURIComponent));
}

/** A listing's path, narrowed to the chosen vhost. */
export const scoped = (kind) => (session.vhost ? `${kind}/${path`${session.vhost}`}` : kind);
export const exchangePath = (vhost, name) => path`exchanges/${vhost}/${name || 'amq.default'}`;

export const get = (target, signal) => call('GET', target, undefined, signal);
export const put = (target, body = {}) => call('PUT', target, body);
export const post = (target, body, signal) => call('POST', target, body, signal);
export const remove = (target, body) => call('DELETE', target, body);

/** Refuses to go on if the thing exists, where a PUT would silently replace it. */
export async function requireAbsent(target, what) {
  try {
    await get(target);
  } catch (error) {
    if (error.status === 404) return;
    throw error;
  }
  throw new Error(`${what} exists already.`);
}

async function call(method, target, body, signal) {
  const credentials = sessionStorage.getItem(CREDENTIALS);
  if (!credentials) throw new ApiError(401, 'You are logged out.');
  const headers = { Authorization: credentials, 'X-Warren-Console': '1' };
  if (body !== undefined) headers['Content-Type'] = 'application/json';
  let response;
  let text;
  try {
    response = await fetch(`api/${target}`, { method, headers, signal, cache: 'no-store', body: body && encode(body) });
    text = await response.text();
  } catch (error) {
    throw signal?.aborted ? error : new ApiError(0, 'The node does not answer.');
  }
  if (response.ok) return text ? decode(text) : null;
  if (response.status === 401 && session.user && target !== 'whoami') await checkLogin();
  throw new ApiError(response.status, reasonOf(response, text));
}

/**
 * Ends the session if the login no longer holds, and starts it afresh if the user's tags have changed.
 * A 401 alone does not tell, since the API also answers so to a missing permission.
 */
export async function checkLogin() {
  const { user } = session;
  try {
    const now = await get('whoami');
    if (session.user !== user || now.tags.toSorted().join() === user.tags.toSorted().join()) return;
    session.user = now;
    session.onChange();
  } catch (error) {
    if (error.status === 401 && session.user === user) logOut('Your login no longer holds. Log in again.');
  }
}

function reasonOf(response, text) {
  const fallback = `The node answered ${response.status} ${response.statusText}.`;
  try {
    return JSON.parse(text).reason ?? fallback;
  } catch {
    return fallback;
  }
}
