/** The parts of a key: `a.b[x.y]` has `a`, `b` and `[x.y]`. */
export function partsOf(key: string): string[] {
  return key.match(/\[[^[\]]*\]|[^.[]+/g) ?? [];
}

/** A form that all spellings of a key share. Bracketed parts stay as written, except that `[0]` is `0`. */
export function identityOf(key: string): string {
  if (!key.includes('[')) return squash(key);
  return partsOf(key)
    .map((part) => (/^\[(?!\d+\])/.test(part) ? part : squash(part)))
    .join('.');
}

/** Leaves letters, digits, and one dot between parts. */
function squash(text: string): string {
  return text.toLowerCase().replace(/[^\da-z.\x80-\uffff]|^\.+|\.(?=\.|$)/g, '');
}

/** The key with dashes between its words: `maxSize` and `max_size` give `max-size`. */
export function kebabCase(key: string): string {
  return key.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|_/g, '-').toLowerCase();
}

/** The usual variable for a key: `orders.maxItems[0]` gives `ORDERS_MAX_ITEMS_0`. */
export function variableOf(key: string): string {
  return kebabCase(key).replaceAll(']', '').replace(/\W/g, '_').toUpperCase();
}

export function childKey(parent: string, child: string): string {
  return parent && !child.startsWith('[') ? `${parent}.${child}` : parent + child;
}
