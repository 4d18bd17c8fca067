import { describeError, invalidSource, rootOf } from '#environment';
import type { ContextOptions, Contribution } from '../api.js';

/** What starters add to a `run()`. A failure to load is kept, so that the listeners which did load can hear of it. */
export interface Contributed {
  readonly listeners: ((event: never) => unknown)[];
  readonly initializers: ((context: never) => unknown)[];
  readonly failures: unknown[];
}

export async function loadContributions({
  contributionsAt,
  root,
  env = process.env,
}: ContextOptions): Promise<Contributed> {
  const contributed: Contributed = { listeners: [], initializers: [], failures: [] };
  const keep = (failure: unknown): never[] => (contributed.failures.push(failure), []);
  const find = async (): Promise<readonly Contribution[]> =>
    (await contributionsAt?.(rootOf({ options: { root, env } }))) ?? [];

  for (const contribution of await find().catch(keep)) {
    contributed[contribution.kind].push(...(await functionsOf(contribution).catch(keep)));
  }
  return contributed;
}

async function functionsOf({ kind, origin, load }: Contribution): Promise<(() => unknown)[]> {
  const module: { default?: { default?: unknown } } = await load().catch((cause) => {
    throw invalidSource(`Package ${origin} lists ${kind} that failed to load: ${describeError(cause)}`, { cause });
  });
  // Compiled CommonJS arrives with its own `default` inside Node's.
  const exported: unknown[] = [module.default?.default ?? module.default].flat();
  if (exported.every((it) => typeof it === 'function')) return exported as (() => unknown)[];
  throw invalidSource(
    `Package ${origin} lists a module under ${kind} whose default export is no function, nor a list of them. Export one.`,
  );
}
