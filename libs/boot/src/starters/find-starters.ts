import type { Contribution, StarterOff } from '#context';
import { brokenPackage, dependencyOf, manifestOf, readPackage, type Package } from './manifest.js';
import { aliasedLibraries, packageFolderOf, quietly, workspaceAround } from './workspace.js';

export interface StarterModule {
  readonly path: string;
  readonly chain: readonly string[];
}

export interface Starters {
  readonly modules: readonly StarterModule[];
  /** The modules for `run()`. */
  readonly contributions: readonly (StarterModule & Pick<Contribution, 'kind'>)[];
  readonly notes: readonly string[];
  /** Walks the whole tree of dependencies, so it is for reports and errors only. */
  off(): StarterOff[];
}

/** The starters among the application's direct dependencies, and those that these invite. None is loaded. */
export async function findStarters(root: string): Promise<Starters> {
  const folder = packageFolderOf(root);
  if (!folder) {
    const message = "The application's root has no package.json, so no starter was looked for.";
    return { modules: [], contributions: [], notes: [], off: () => [{ message }] };
  }

  const application = readPackage(folder, []);
  const workspace = workspaceAround(application);
  const aliased = await aliasedLibraries(workspace ?? application);
  // A project that does not even name beanboot leaves its dependencies to the workspace, as is usual under nx.
  const owners = workspace && !lists(application, 'beanboot') ? [application, workspace] : [application];

  const notes: string[] = [];
  const invited = new Map<string, Package>();
  const invite = (found: Package): void => {
    if (!invited.has(found.folder)) invited.set(found.folder, found);
  };
  for (const owner of owners) {
    for (const name of owner.dependencies) {
      const library = aliased.get(name);
      const found = dependencyOf(owner, name) ?? (library && readPackage(library, [name]));
      if (found) invite(found);
      else notes.push(`The dependency ${name} is not installed, so it was not checked for auto-configurations.`);
    }
  }

  const modules: StarterModule[] = [];
  const contributions: Starters['contributions'][number][] = [];
  for (const starter of invited.values()) {
    const manifest = manifestOf(starter);
    for (const path of manifest?.modules ?? []) modules.push({ path, chain: starter.chain });
    for (const kind of ['listeners', 'initializers'] as const) {
      for (const path of manifest?.[kind] ?? []) contributions.push({ kind, path, chain: starter.chain });
    }
    for (const name of manifest?.starters ?? []) invite(dependencyOf(starter, name) ?? notInstalled(starter, name));
  }

  let off: StarterOff[] | undefined;
  return { modules, contributions, notes, off: () => (off ??= startersOff({ owners, workspace, aliased, invited })) };
}

function lists({ dependencies, others }: Package, wanted: string): boolean {
  return dependencies.includes(wanted) || others.some(([name]) => name === wanted);
}

function notInstalled({ chain }: Package, name: string): never {
  throw brokenPackage(chain, `invites the starter ${name}, which is not installed. Add it to its dependencies.`);
}

interface Search {
  /** The packages whose dependencies count as the application's. */
  readonly owners: readonly Package[];
  readonly workspace: Package | undefined;
  readonly aliased: ReadonlyMap<string, string>;
  readonly invited: ReadonlyMap<string, Package>;
}

/** The starters that are within reach but were not invited, each with the reason. */
function startersOff({ owners, workspace, aliased, invited }: Search): StarterOff[] {
  const off: StarterOff[] = [];
  const seen = new Set(invited.keys());
  const consider = (read: () => Package | undefined, reason: (chain: string) => string): Package | undefined => {
    const found = quietly(read);
    if (!found || seen.has(found.folder)) return;
    seen.add(found.folder);
    const name = found.chain.at(-1);
    const message = `The starter ${name} is off: ${reason(found.chain.join(' > '))} to turn it on.`;
    if (found.field !== undefined) off.push({ name, message });
    return found;
  };

  for (const owner of owners) {
    for (const [name, section] of owner.others) {
      consider(
        () => dependencyOf(owner, name),
        () => `it is under ${section}. Move it to dependencies`,
      );
    }
  }
  for (const name of workspace?.dependencies ?? []) {
    consider(
      () => workspace && dependencyOf(workspace, name),
      () => "only the workspace's package.json lists it. Add it to the project's own dependencies",
    );
  }
  for (const [name, folder] of aliased) {
    consider(
      () => readPackage(folder, [name]),
      () => 'only a tsconfig path leads to it. Add it to your dependencies',
    );
  }

  const reached = [...invited.values()];
  for (const owner of reached) {
    for (const name of owner.dependencies) {
      const found = consider(
        () => dependencyOf(owner, name),
        (chain) => `it came through ${chain}. Add it to your dependencies`,
      );
      if (found) reached.push(found);
    }
  }
  return off;
}
