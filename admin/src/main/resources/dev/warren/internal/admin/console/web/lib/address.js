// Addresses within the console. They live in the fragment, so any path prefix works.

export function link(parts, query = {}) {
  return `#/${parts.map(encodeURIComponent).join('/')}${queryText(query)}`;
}

/** "?a=1&b=2" of the values that are set, or nothing. */
export function queryText(query) {
  const set = Object.entries(query).filter(([, value]) => value != null && value !== '');
  return set.length ? `?${set.map((pair) => pair.map(encodeURIComponent).join('=')).join('&')}` : '';
}

export function currentAddress() {
  const [, path, query = ''] = /^#?\/?([^?]*)(?:\?(.*))?$/s.exec(location.hash);
  try {
    return { parts: path.split('/').map(decodeURIComponent), query: Object.fromEntries(new URLSearchParams(query)) };
  } catch {
    return { parts: [path], query: {} };
  }
}

/** Keeps a page's state in its address, for reloading and sharing, without a history entry. */
export function rememberQuery(query) {
  history.replaceState(null, '', link(currentAddress().parts, query));
}

export function go(address) {
  location.hash = address;
}

export const queueLink = (vhost, name) => link(['queues', vhost, name]);
export const exchangeLink = (vhost, name) => link(['exchanges', vhost, name]);
