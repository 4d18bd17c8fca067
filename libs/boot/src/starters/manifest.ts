import { readFileSync, realpathSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { BeanbootError, describeError, didYouMean, invalidSource } from '#environment';
import { findPackage } from '#installed';

/** An installed package, as far as discovery cares. */
export interface Package {
  /** Its real folder, from which pnpm's layout lets its own dependencies be found. */
  readonly folder: string;
  /** The names of the packages that lead to it from the application, its own last. */
  readonly chain: readonly string[];
  readonly dependencies: readonly string[];
  /** The packages that it lists elsewhere, each with the section of `package.json` that does. */
  readonly others: readonly (readonly [name: string, section: string])[];
  readonly hasWorkspaces: boolean;
  readonly field: unknown;
}

/** The `beanboot` field of a starter's `package.json`. */
export interface Manifest {
  /** Absolute paths. */
  readonly modules: readonly string[];
  readonly listeners: readonly string[];
  readonly initializers: readonly string[];
  /** Names of packages. */
  readonly starters: readonly string[];
}

const OTHER_SECTIONS = ['devDependencies', 'optionalDependencies', 'peerDependencies'];

export function brokenPackage(chain: readonly string[], reason: string, cause?: unknown): BeanbootError {
  const who = chain.length ? `Package ${chain.join(' > ')}` : 'The application';
  return invalidSource(`${who} ${reason}`, cause === undefined ? cause : { cause });
}

export function readPackage(folder: string, chain: readonly string[]): Package {
  try {
    const json = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8').replace(/^\uFEFF/, ''));
    return {
      folder: realpathSync(folder),
      chain,
      dependencies: Object.keys(json.dependencies ?? {}).sort(),
      others: OTHER_SECTIONS.flatMap((section) =>
        Object.keys(json[section] ?? {}).map((name) => [name, section] as const),
      ),
      hasWorkspaces: !!json.workspaces,
      field: json.beanboot,
    };
  } catch (cause) {
    throw brokenPackage(chain, `has a package.json that cannot be read: ${describeError(cause)}`, cause);
  }
}

export function dependencyOf(owner: Package, name: string): Package | undefined {
  const folder = findPackage(name, owner.folder);
  return folder ? readPackage(folder, [...owner.chain, name]) : undefined;
}

const KEYS = ['autoConfigurations', 'starters', 'listeners', 'initializers'];

export function manifestOf({ field, folder, chain }: Package): Manifest | undefined {
  if (field === undefined) return;
  const refuse = (reason: string): never => {
    throw brokenPackage(chain, `has a broken "beanboot" field in its package.json: ${reason}`);
  };
  if (!field || typeof field !== 'object' || Array.isArray(field))
    refuse('write { "autoConfigurations": ["./auto.js"] }.');
  // Any other key may belong to a later release.
  for (const key of Object.keys(field ?? {})) {
    const hint = KEYS.includes(key) ? '' : didYouMean(key, KEYS);
    if (hint) refuse(`it has the key ${key}.${hint}`);
  }
  const [modules = [], starters = [], listeners = [], initializers = []] = KEYS.map((key) => {
    const list = (field as Record<string, unknown>)[key] ?? [];
    return Array.isArray(list) && list.every((item) => typeof item === 'string')
      ? list
      : refuse(`${key} must be a list of strings.`);
  });
  const inPackage = (path: string): string =>
    resolve(folder, path).startsWith(folder + sep)
      ? resolve(folder, path)
      : refuse(`${path} lies outside the package.`);
  return {
    modules: modules.map(inPackage),
    listeners: listeners.map(inPackage),
    initializers: initializers.map(inPackage),
    starters,
  };
}
