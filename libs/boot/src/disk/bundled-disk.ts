import { resolve } from 'node:path';
import { autoConfiguration, type Auto, type Offer } from '#autoconfig';
import { condition, token, type Verdict } from '#conditions';
import { configuration, type ConfigurationBuilder, type Configuration } from '#context';
import { BeanbootError } from '#environment';
import type { Document } from '../formats/document.js';
import { parseDotenv } from '../formats/dotenv.js';
import { offersOf } from '../starters/offers.js';
import type { Disk, Fixed } from './disk.js';
import { foldersIn, readText, statOf } from './read-text.js';

/** What the report needs of a configuration that has left the bundle. */
export interface Outline {
  readonly name: string;
  readonly beans: readonly { readonly name: string; readonly types: readonly string[] }[];
  readonly imports: readonly (Outline & { readonly auto: boolean })[];
}

export interface Pruned extends Outline {
  readonly origin: string;
  readonly outcomes: readonly (Verdict & { readonly condition: string })[];
  readonly after: readonly string[];
  readonly before: readonly string[];
  readonly order: number;
  readonly replaces: readonly string[];
}

/** What the esbuild plugin found on the disk. Paths start from the application's root. */
export interface Constants {
  readonly files: Readonly<Record<string, readonly Document[]>>;
  /** Files that were there, but that nothing known at build time asked for. */
  readonly leftOut: readonly string[];
  readonly folders: Readonly<Record<string, readonly string[]>>;
  readonly pruned: readonly Pruned[];
  readonly notes: readonly string[];
  readonly fixed?: Fixed;
}

/** `starters` is a function because a starter may import this very module. */
export function bundledDisk(constants: Constants, starters: () => (readonly [object, string])[]): Disk {
  return {
    async read(root, path, format) {
      if (Object.hasOwn(constants.files, path)) return constants.files[path];
      if (format === 'env') {
        const source = readText(resolve(root, path), path);
        return source && parseDotenv(source);
      }
      if (!constants.leftOut.includes(path) && !statOf(resolve(root, path))) return;
      throw new BeanbootError(
        'INVALID_SOURCE',
        `${path} is not in this bundle, which has no parser. List it in the plugin's files option, or pass its settings as variables.`,
      );
    },
    folders: (root, path) =>
      Object.hasOwn(constants.folders, path) ? constants.folders[path] : foldersIn(resolve(root, path)),
    discover: async () => ({
      offers: [...starters().flatMap(([module, origin]) => offersOf(module, origin)), ...constants.pruned.map(standIn)],
      notes: () => constants.notes,
    }),
    scan: unseen,
    importFrom: unseen,
    fixed: constants.fixed,
  };
}

function unseen(path: string): never {
  throw new BeanbootError(
    'INVALID_SOURCE',
    `The plugin did not see the call that asks for ${path}. Call scan() and definitionsFrom() directly, with literal arguments.`,
  );
}

function standIn(pruned: Pruned): Offer {
  const builder = autoConfiguration(pruned.name)
    .after(...pruned.after)
    .before(...pruned.before)
    .order(pruned.order)
    .replaces(...pruned.replaces)
    .when(...pruned.outcomes.map((outcome) => condition(outcome.condition, () => outcome)));
  return { auto: outlined(builder, pruned) as Auto, origin: pruned.origin, standIn: true };
}

function outlined(builder: ConfigurationBuilder, { beans, imports }: Outline): Configuration {
  return builder
    .imports(imports.map((nested) => outlined((nested.auto ? autoConfiguration : configuration)(nested.name), nested)))
    .define((c) => {
      for (const { name, types } of beans)
        c.bean()
          .named(name)
          .as(...types.map(token));
    });
}
