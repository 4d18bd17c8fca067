import { BeanbootError } from './errors/beanboot-error.js';
import { limitDepth, MAX_EXPANDED_LENGTH } from './limits.js';
import { isSecret } from './secrets.js';
import type { Setting } from './sources/layer.js';

/**
 * Fills the placeholders in a setting's value. `onRead` hears of every setting that went into the result.
 * Errors name keys and origins, never values.
 */
export function expandPlaceholders(
  start: Setting,
  lenient: boolean | undefined,
  find: (key: string) => Setting | undefined,
  onRead: (setting: Setting, text: string) => void,
): string {
  // Each setting is expanded once, or keys that each use the next one twice would take exponential time.
  const expanded = new Map<Setting, string>();
  const chain: Setting[] = [];
  const trail = (): string =>
    chain.flatMap(({ key, origin }) => (key ? `${key} (${origin})` : [])).join(' -> ') || 'The text';

  function valueOf(setting: Setting, depth: number): string {
    if (chain.includes(setting)) {
      throw new BeanbootError('INVALID_PROPERTY', `${trail()} -> ${setting.key} is a loop of placeholders. Break it.`);
    }
    let text = expanded.get(setting) ?? setting.value;
    if (!setting.literal && !expanded.has(setting) && text.includes('${')) {
      chain.push(setting);
      expanded.set(setting, (text = fill(text, matchBraces(text), 0, text.length, depth)));
      chain.pop();
    }
    onRead(setting, text);
    return text;
  }

  function lookUp(key: string, depth: number): string | undefined {
    const setting = find(key);
    // Spellings ignore punctuation, which would let `${port:80}` find a key named `port80`.
    if (setting && (setting.key === key || !/[\s:${}]/.test(key))) return valueOf(setting, depth);
  }

  function fill(text: string, closers: Map<number, number>, from: number, to: number, depth: number): string {
    limitDepth(++depth, `A placeholder in ${start.key || 'the text'}`);
    let result = '';
    for (let at; (at = text.indexOf('${', from)) >= 0 && at < to;) {
      const end = closers.get(at + 1);
      if (!end || text[at - 1] === '\\') {
        result += text.slice(from, end ? at - 1 : at) + '${';
        from = at + 2;
        continue;
      }
      let colon = at + 2;
      while (colon < end && (text[colon] !== ':' || text[colon - 1] === '\\')) {
        colon = (text[colon] === '$' && closers.get(colon + 1)) || colon + 1;
      }
      const body = text.slice(at + 2, end);
      const key = fill(text, closers, at + 2, colon, depth).replaceAll('\\:', ':');
      const value =
        (colon < end && !body.includes('${') ? lookUp(body, depth) : undefined) ??
        lookUp(key, depth) ??
        (colon < end ? fill(text, closers, colon + 1, end, depth) : unknown(key, body));
      result += text.slice(from, at) + value;
      from = end + 1;
      if (result.length > MAX_EXPANDED_LENGTH) break;
    }
    result += text.slice(from, to);
    if (result.length > MAX_EXPANDED_LENGTH) {
      throw new BeanbootError('LIMIT_EXCEEDED', `${trail()} expands to more than 1 MB. Shorten it.`);
    }
    return result;
  }

  function unknown(key: string, body: string): string {
    if (lenient) return `\${${key}}`;
    const name = chain.some(isSecret) ? 'a key' : `\${${body}}`;
    throw new BeanbootError(
      'INVALID_PROPERTY',
      `${trail()} refers to ${name}, which is not set. Set it, give it a default after a colon, or escape it as \\\${.`,
    );
  }

  return valueOf(start, 0);
}

/** Where each opening brace closes. */
function matchBraces(text: string): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '{') open.push(at);
    const opener = text[at] === '}' ? open.pop() : undefined;
    if (opener !== undefined) closers.set(opener, at);
  }
  return closers;
}
