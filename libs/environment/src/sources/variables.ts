import type { Layer, Setting } from './layer.js';

export type Variables = Readonly<Record<string, string | undefined>>;

/** A layer of variables. With a prefix, only the variables that carry it count. */
export function variableLayer(
  variables: Variables,
  prefix = '',
  traitsOf = (name: string): Omit<Setting, 'key' | 'value'> => ({ origin: `variable ${name}`, originKind: 'variable' }),
): Layer {
  const start = prefix && `${prefix.toUpperCase()}_`;
  const settings: Setting[] = [];
  // The last spelling of a key wins, and that should be the upper-case one.
  for (const name of Object.keys(variables).sort().reverse()) {
    const value = variables[name];
    if (value !== undefined && name.toUpperCase().startsWith(start)) {
      settings.push({ key: name.slice(start.length), value, ...traitsOf(name) });
    }
  }
  return { settings, kind: 'variables' };
}
