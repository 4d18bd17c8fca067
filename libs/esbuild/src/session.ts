import type { OnLoadResult, PluginBuild } from 'esbuild';
import { describeError } from '#environment';
import type { BeanbootOptions } from './plugin.js';

/** What the parts of the plugin share. */
export interface Session {
  readonly build: PluginBuild;
  readonly options: BeanbootOptions;
  readonly root: string;
  isExternal(id: string): boolean;
  /** Whether `onModule(id)` holds: the package is installed, or is marked as external. */
  isPresent(id: string): boolean;
  /** The packages that the modules loaded so far ask about. */
  readonly askedPackages: Set<string>;
}

/** Reports a failure as an error of the build, without the plugin's own stack. */
export async function attempt(load: () => Promise<OnLoadResult | undefined>): Promise<OnLoadResult | undefined> {
  try {
    return await load();
  } catch (error) {
    return { errors: [{ text: describeError(error) }] };
  }
}

/** Data as source code. Parsing it from a string keeps a key named `__proto__` an ordinary one. */
export function literal(value: unknown): string {
  const json = JSON.stringify(value);
  return json.includes('"__proto__":') ? `JSON.parse(${JSON.stringify(json)})` : json;
}
