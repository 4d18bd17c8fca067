import { BeanbootError } from '../errors/beanboot-error.js';
import { childKey } from '../keys.js';
import { limitDepth } from '../limits.js';
import { NO_MEMBERS, type Layer, type OriginKind, type Setting } from './layer.js';

/** Settings given in code, with dotted keys, nested objects and lists in any mix. `null` and `undefined` set nothing. */
export type Properties = { readonly [key: string]: unknown };

export function objectLayer(properties: Properties, origin: string, originKind?: OriginKind, secret?: boolean): Layer {
  const settings: Setting[] = [];
  const visit = (value: unknown, key: string, depth: number): void => {
    limitDepth(depth, origin);
    if (value === undefined || value === null) return;
    const tag = Object.prototype.toString.call(value);
    if (Array.isArray(value) && value.length) value.forEach((item, at) => visit(item, `${key}[${at}]`, depth + 1));
    else if (tag === '[object Object]') {
      const members = Object.entries(value);
      if (key && !members.length) visit('', key + NO_MEMBERS, depth);
      for (const [name, item] of members) visit(item, childKey(key, name), depth + 1);
    } else
      settings.push({
        key,
        value: tag === '[object Date]' ? (value as Date).toJSON() : String(value),
        origin,
        originKind,
        secret,
        literal: secret,
      });
  };
  visit(properties, '', 0);
  return { settings };
}

/** Parses a JSON object, keeping numbers as typed. The error quotes none of the text, which may hold secrets. */
export function parseJsonObject(text: string, origin: string): Properties {
  try {
    if (JSON.parse(text) && /^\s*\{/.test(text)) {
      return JSON.parse(
        text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|-?\d[\d.eE+-]*/g, (all, quoted) => quoted ?? `"${all}"`),
      );
    }
  } catch {
    // Reported below.
  }
  throw new BeanbootError('INVALID_SOURCE', `${origin} is not a JSON object. Check its quotes and commas.`);
}
