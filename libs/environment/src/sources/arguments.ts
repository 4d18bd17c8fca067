import { BeanbootError } from '../errors/beanboot-error.js';
import type { Layer, Setting } from './layer.js';

/** Reads `--key=value` and `--key` up to `--`. Repeats are joined with commas. */
export function argumentLayer(args: readonly string[]): Layer {
  const settings = new Map<string, Setting>();
  for (const arg of args) {
    if (arg === '--') break;
    const [, key, value = ''] = /^--([^=]*)(?:=(.*))?/s.exec(arg) ?? [];
    if (key === '') throw new BeanbootError('INVALID_SOURCE', 'An argument starts with --=. Write --key=value.');
    if (key) {
      const earlier = settings.get(key);
      settings.set(key, {
        key,
        value: earlier ? `${earlier.value},${value}` : value,
        origin: `argument --${key}`,
        originKind: 'argument',
      });
    }
  }
  return { settings: [...settings.values()] };
}
