import { resolve } from 'node:path';
import { onProfile, onProperty, type Type } from '#conditions';
import { byName, configuration, importable, type Dependency, type Import, type Registry } from '#context';
import { disk } from '#disk';
import { describeError, didYouMean, invalidSource, rootOf } from '#environment';
import { readFile, type EmbeddedFile } from '../config/config-file.js';
import type { Modules } from '../disk/disk.js';
import { entriesOf, modulesOf, splitReference, type BeanEntry } from './definitions-format.js';

type Exports = Map<string, Record<string, unknown>>;

/**
 * Imports the beans that a YAML or JSON file declares by module, export and dependencies. The compiler cannot check
 * such wiring; `beanboot check` can.
 *
 * @example
 * context.import(definitionsFrom('beans.yaml'));
 */
export function definitionsFrom(file: string | URL): Import {
  const expanded = new WeakMap<object, Import>();
  return importable(async (walk, site) => {
    const loaded = expanded.get(walk) ?? (await load(file, rootOf(walk.environment)));
    expanded.set(walk, loaded);
    await walk.follow([loaded], site);
  });
}

async function load(file: string | URL, root: string): Promise<Import> {
  const read: EmbeddedFile & { readonly modules?: Modules } = await readFile(file, root);
  const entries = entriesOf(read);
  const bundled = new Map(read.modules);
  const exports: Exports = new Map();
  for (const [module, { origin }] of modulesOf(entries)) {
    try {
      const loading = bundled.get(module)?.() ?? disk.importFrom(resolve(root, read.embedded), module);
      exports.set(module, (await loading) as Record<string, unknown>);
    } catch (cause) {
      throw invalidSource(`${origin} names ${module}, which failed to load: ${describeError(cause)}`, { cause });
    }
  }
  return configuration(read.embedded).define((c) => entries.forEach((entry) => declare(c, entry, exports)));
}

function declare(registry: Registry, entry: BeanEntry, exports: Exports): void {
  const exported = (module: string, name: string): unknown => {
    const namespace = exports.get(module) ?? {};
    if (name in namespace) return namespace[name];
    const hint = didYouMean(name, Object.keys(namespace));
    throw invalidSource(`${entry.origin} names the export ${name}, which ${module} does not have.${hint}`);
  };
  const dependencies = entry.dependencies.map((reference): Dependency => {
    const parts = splitReference(reference);
    return parts ? (exported(...parts) as Dependency) : byName(reference);
  });
  const type = entry.type && splitReference(entry.type);
  if (entry.type && !type)
    throw invalidSource(`${entry.origin} has the type ${entry.type}. Write it as module#export.`);

  const bean = type ? registry.bean(exported(...type) as Type) : registry.bean();
  const provider = exported(entry.module, entry.export);
  const kind = entry.kind ?? kindOf(provider);
  if (kind === 'class') bean.class(provider as new (...args: unknown[]) => unknown, dependencies);
  else if (kind === 'factory') bean.factory(dependencies, provider as () => unknown);
  else bean.value(provider).dependsOn(...dependencies);

  bean
    .scope(entry.scope)
    .order(entry.order)
    .tag(...entry.tags)
    .alias(...entry.aliases)
    .describe(`Declared at ${entry.origin}`);
  if (entry.name) bean.named(entry.name);
  for (const mark of ['primary', 'fallback', 'qualified', 'lazy', 'onMissing'] as const) if (entry[mark]) bean[mark]();
  if (entry.onProfile.length) bean.when(onProfile(...entry.onProfile));
  for (const pair of entry.onProperty) {
    const [key = '', ...value] = pair.split('=');
    bean.when(onProperty(key.trim(), { havingValue: value.join('=') }));
  }
}

/** Only `class` makes a function whose prototype cannot be replaced. */
function kindOf(provider: unknown): 'class' | 'factory' | 'value' {
  if (typeof provider !== 'function') return 'value';
  return Object.getOwnPropertyDescriptor(provider, 'prototype')?.writable === false ? 'class' : 'factory';
}
