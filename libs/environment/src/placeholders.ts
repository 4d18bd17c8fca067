import { BeanbootError, invalidProperty } from './errors/beanboot-error.js';
import { limitDepth, MAX_EXPANDED_LENGTH } from './limits.js';
import type { Secrets } from './secrets/secrets.js';
import { findIn, type Layer, type Setting } from './sources/layer.js';

/** Where placeholders are looked up. */
interface Settings {
  readonly layers: readonly Layer[];
  readonly secrets: Secrets;
  find(key: string, layers?: readonly Layer[]): Setting | undefined;
}

/**
 * Fills the placeholders in a setting's value. `onRead` hears of every setting that went into the result.
 * Errors name keys and origins, never values.
 */
export function expandPlaceholders(
  start: Setting,
  settings: Settings,
  lenient: boolean | undefined,
  onRead: (setting: Setting, text: string) => void,
): string {
  // Each setting is expanded once, or keys that each use the next one twice would take exponential time.
  const expanded = new Map<Setting, string>();
  const chain: Setting[] = [];
  const trail = (): string =>
    chain.flatMap(({ key, origin }) => (key ? `${key} (${origin})` : [])).join(' -> ') || 'The text';

  function valueOf(setting: Setting, depth: number): string {
    if (chain.includes(setting)) {
      throw invalidProperty(`${trail()} -> ${setting.key} is a loop of placeholders. Break it.`);
    }
    let text = expanded.get(setting) ?? setting.value;
    if (!setting.literal && !expanded.has(setting) && text.includes('${')) {
      chain.push(setting);
      expanded.set(setting, (text = expand(setting, depth)));
      chain.pop();
    }
    onRead(setting, text);
    return text;
  }

  function lookUp(key: string, depth: number): string | undefined {
    const found = settings.find(key);
    // `port: ${PORT:8080}` means the variable, and not itself.
    const isOwn = found && chain.includes(found) && (found === chain.at(-1) || found.key !== key);
    const isOtherVariables = (layer: Layer): boolean => layer.kind === 'variables' && findIn(layer, key) !== found;
    const setting = isOwn ? settings.find(key, settings.layers.filter(isOtherVariables)) : found;
    // Spellings ignore punctuation, which would let `${port:80}` find a key named `port80`.
    if (setting && (setting.key === key || !/[\s:${}]/.test(key))) return valueOf(setting, depth);
  }

  function expand(setting: Setting, outerDepth: number): string {
    const text = setting.value;
    const closers = matchBraces(text);
    // A generated password may hold `${` by chance, unlike a URL or a value that is all one placeholder.
    const isPassword =
      chain.some((it) => settings.secrets.covers(it)) &&
      !chain.some(({ value }) => value.includes('://')) &&
      closers.get(1) !== text.length - 1;

    function fill(from: number, to: number, depth: number): string {
      limitDepth(++depth, `A placeholder in ${start.key || 'the text'}`);
      let result = '';
      for (let at; (at = text.indexOf('${', from)) >= 0 && at < to && result.length <= MAX_EXPANDED_LENGTH;) {
        const end = closers.get(at + 1);
        if (!end || text[at - 1] === '\\') {
          result += text.slice(from, end ? at - 1 : at) + '${';
          from = at + 2;
        } else {
          result += text.slice(from, at) + placeholder(at + 2, end, depth);
          from = end + 1;
        }
      }
      result += text.slice(from, to);
      if (result.length > MAX_EXPANDED_LENGTH) {
        throw new BeanbootError('LIMIT_EXCEEDED', `${trail()} expands to more than 1 MB. Shorten it.`);
      }
      return result;
    }

    /** The text for what stands between two braces. */
    function placeholder(from: number, end: number, depth: number): string {
      let colon = from;
      while (colon < end && (text[colon] !== ':' || text[colon - 1] === '\\')) {
        colon = (text[colon] === '$' && closers.get(colon + 1)) || colon + 1;
      }
      const body = text.slice(from, end);
      const key = fill(from, colon, depth).replaceAll('\\:', ':');
      const hasDefault = colon < end;
      const value = (hasDefault && !body.includes('${') ? lookUp(body, depth) : undefined) ?? lookUp(key, depth);

      const operator = hasDefault && setting.operators?.[text.charAt(colon + 1)];
      if (operator) return operator(value, () => fill(colon + 2, end, depth)) ?? unknown(key);
      if (isPassword && setting.originKind === 'variable') return value ?? `\${${body}}`;
      return value ?? (hasDefault ? fill(colon + 1, end, depth) : unknown(key));
    }

    function unknown(key: string): string {
      if (lenient) return `\${${key}}`;
      // One word with a digit in it is more likely a piece of the password than a name.
      const name = isPassword && /^[a-z]*\d[a-z\d]*$/i.test(key) ? '${…} within the secret' : `\${${key}}`;
      throw invalidProperty(
        `${trail()} refers to ${settings.secrets.mask(name)}, which is not set. Set it, give it a default after a colon, or escape it as \\\${.`,
      );
    }

    return fill(0, text.length, outerDepth);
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
