// Builds and updates the DOM. Strings only ever become text nodes or attribute values.

const SVG = 'http://www.w3.org/2000/svg';
const handlers = new WeakMap();
const keys = new WeakMap();

/** An HTML element. Attributes that are false or null are left out, and so are such children. */
export function h(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** The same for SVG. */
export function s(tag, attributes = {}, ...children) {
  return fill(document.createElementNS(SVG, tag), attributes, children);
}

/**
 * Gives the parent these children, changing the present ones in place where it can, so that focus,
 * selection and scrolling outlive a refresh. An element with a `key` only replaces its namesake.
 */
export function render(parent, ...children) {
  const wanted = nodes(children);
  const spare = new Map();
  for (const child of parent.childNodes) {
    const kind = kindOf(child);
    if (!spare.has(kind)) spare.set(kind, []);
    spare.get(kind).push(child);
  }
  const next = wanted.map((fresh) => {
    const old = spare.get(kindOf(fresh))?.shift();
    return old ? update(old, fresh) : fresh;
  });
  for (const unused of spare.values()) unused.forEach((node) => node.remove());
  let at = parent.firstChild;
  for (const node of next) {
    if (node === at) at = at.nextSibling;
    else parent.insertBefore(node, at);
  }
}

function fill(element, attributes, children) {
  const own = {};
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value == null) continue;
    if (name === 'key') keys.set(element, value);
    else if (name.startsWith('on')) own[name] = value;
    else element.setAttribute(name, value === true ? '' : value);
  }
  handlers.set(element, own);
  Object.assign(element, own);
  element.append(...nodes(children));
  return element;
}

function nodes(children) {
  return children.flat(Infinity)
    .filter((child) => child != null && child !== false && child !== '')
    .map((child) => (child instanceof Node ? child : document.createTextNode(child)));
}

function kindOf(node) {
  return `${node.nodeName} ${keys.get(node) ?? ''}`;
}

function update(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  for (const name of Object.keys(handlers.get(old))) old[name] = null;
  handlers.set(old, handlers.get(fresh));
  Object.assign(old, handlers.get(fresh));
  render(old, [...fresh.childNodes]);
  return old;
}
