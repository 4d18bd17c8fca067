import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { brokenPackage, dependencyOf, manifestOf, readPackage, type Package } from './manifest.js';

export interface StarterModule {
  readonly path: string;
  readonly chain: readonly string[];
}

export interface Starters {
  readonly modules: readonly StarterModule[];
  /** Walks the whole tree of dependencies, so it is for reports only. */
  notes(): string[];
}

/** The starters among the application's direct dependencies, and those that these invite. None is loaded. */
export function findStarters(root: string): Starters {
  if (!existsSync(join(root, 'package.json'))) {
    return { modules: [], notes: () => ["The application's root has no package.json, so no starter was looked for."] };
  }
  const application = readPackage(root, []);
  const absent: string[] = [];
  const invited = new Map<string, Package>();
  const invite = (found: Package): unknown => invited.has(found.folder) || invited.set(found.folder, found);
  for (const name of application.dependencies) {
    const found = dependencyOf(application, name);
    if (found) invite(found);
    else absent.push(`The dependency ${name} is not installed, so it was not checked for auto-configurations.`);
  }

  const modules: StarterModule[] = [];
  for (const starter of invited.values()) {
    const manifest = manifestOf(starter);
    for (const path of manifest?.modules ?? []) modules.push({ path, chain: starter.chain });
    for (const name of manifest?.starters ?? []) {
      const found = dependencyOf(starter, name);
      if (!found)
        throw brokenPackage(
          starter.chain,
          `invites the starter ${name}, which is not installed. Add it to its dependencies.`,
        );
      invite(found);
    }
  }
  return { modules, notes: () => [...absent, ...uninvited(invited)] };
}

function uninvited(invited: ReadonlyMap<string, Package>): string[] {
  const notes: string[] = [];
  const reached = new Map(invited);
  for (const owner of reached.values()) {
    for (const name of owner.dependencies) {
      const found = quietly(() => dependencyOf(owner, name));
      if (!found || reached.has(found.folder)) continue;
      reached.set(found.folder, found);
      if (found.field === undefined) continue;
      notes.push(
        `The starter ${name} is off: it came through ${found.chain.join(' > ')}. Add it to your dependencies to turn it on.`,
      );
    }
  }
  return notes;
}

/** A broken package that is off anyway is not the application's problem. */
function quietly<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
