// JSON that keeps what the user typed: JavaScript would round large integers and turn 1.0 into 1.

class Verbatim {
  constructor(text) {
    this.text = text;
  }
}

/** The text of a JSON object, to be sent as it is. Blank text is an empty object. */
export function jsonObject(label, text) {
  if (!text.trim()) return {};
  let value;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new Error(`${label}: ${error.message}`);
  }
  if (value === null || typeof value !== 'object' || Array.isArray(value)) {
    throw new Error(`${label}: expected a JSON object, such as {"name": "value"}`);
  }
  return new Verbatim(text);
}

/** What `jsonObject` gave, with one more member. */
export function withMember(object, name, value) {
  const members = object.text?.trim().slice(1, -1).trim();
  return new Verbatim(`{${members ? `${members},` : ''}${JSON.stringify(name)}:${encode(value)}}`);
}

export function encode(value) {
  if (value instanceof Verbatim) return value.text;
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return JSON.stringify(value);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${encode(member)}`).join(',')}}`;
}

/** Parses a reply. Where the browser can, an integer beyond 2^53 keeps its digits. */
export function decode(text) {
  if (!JSON.rawJSON || !/[:,[]\s*-?\d{16,}/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (name, value, { source }) =>
    (typeof value === 'number' && /^-?\d+$/.test(source) && !Number.isSafeInteger(value) ? JSON.rawJSON(source) : value));
}

/** A value for an editor. An empty table is blank. */
export function editable(table) {
  return Object.keys(table ?? {}).length ? JSON.stringify(table, null, 2) : '';
}
