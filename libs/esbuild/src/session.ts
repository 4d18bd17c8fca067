import { resolve } from 'node:path';
import type { OnLoadResult, PluginBuild } from 'esbuild';
import { packageOf } from '#conditions';
import { describeError } from '#environment';
import { isInstalled } from '#installed';
import type { BeanbootOptions } from './options.js';

/** What the parts of the plugin share. */
export interface Session {
  readonly build: PluginBuild;
  readonly options: BeanbootOptions;
  readonly workingDir: string;
  readonly root: string;
  readonly format: 'esm' | 'cjs';
  /** Whether the user left the package out, to be found where the bundle runs. */
  isExternal(id: string): boolean;
  /** Whether `onModule(id)` holds: the package is installed, or is marked as external. */
  isPresent(id: string): boolean;
  /** The packages that the modules loaded so far ask about. */
  readonly askedPackages: Set<string>;
  /** What each call of `createApplication` has been seen to exclude, and what an earlier pass found that all do. */
  readonly exclusions: { readonly byCall: string[][]; readonly known: readonly string[] };
}

/** What a caller that builds more than once can tell the plugin. */
export interface EarlierPass {
  /** The folders of packages to keep whole. */
  readonly kept?: readonly string[];
  readonly excluded?: readonly string[];
  /** The format that the output is going to be turned into. */
  readonly format?: Session['format'];
}

export function createSession(build: PluginBuild, options: BeanbootOptions, earlier: EarlierPass = {}): Session {
  const { absWorkingDir: workingDir = process.cwd(), external = [], packages, format } = build.initialOptions;
  const root = resolve(workingDir, options.root ?? '');
  return {
    build,
    options,
    workingDir,
    root,
    format: earlier.format ?? (format === 'esm' ? 'esm' : 'cjs'),
    exclusions: { byCall: [], known: earlier.excluded ?? [] },
    isExternal: (id) => packages === 'external' || isExternal(id, external),
    isPresent: (id) => isExternal(id, external) || isInstalled(id, root),
    askedPackages: new Set(options.modules?.map(packageOf)),
  };
}

/** Whether one of esbuild's `external` patterns matches. */
export function isExternal(id: string, patterns: readonly string[] = []): boolean {
  return patterns.some((pattern) => {
    const [start = '', end] = pattern.split('*');
    return end === undefined ? `${id}/`.startsWith(`${pattern}/`) : id.startsWith(start) && id.endsWith(end);
  });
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
  const json = JSON.stringify(value) ?? 'undefined';
  return json.includes('"__proto__":') ? `JSON.parse(${JSON.stringify(json)})` : json;
}
