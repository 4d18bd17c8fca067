import type { Build } from './build.js';

/** A factory may ask for a bean and not await it, so only one that is still waiting after this long is stuck. */
const PATIENCE_MS = 3000;

/** Warns if a bean that is being built goes on waiting, through `lazy`, for one that waits for it. */
export function watchForDeadlock(holder: Build, awaited: Build): void {
  (holder.lazyWaits ??= new Set()).add(awaited);
  const timer = setTimeout(() => {
    const path = holder.phase === 'building' && pathBetween(awaited, holder);
    if (!path) return;
    // One warning is enough for all the beans of a cycle.
    for (const build of path) build.lazyWaits?.clear();
    const names = [holder, ...path].filter(({ node }) => !node.isHidden).map(({ node }) => node.name);
    console.warn(
      `beanboot: ${holder.node.name} cannot finish, because it awaits through lazy() what needs it: ${names.join(' -> ')}. ` +
        'Use the lazy dependency after the bean is built.',
    );
  }, PATIENCE_MS);

  const stop = (): void => {
    clearTimeout(timer);
    holder.lazyWaits?.delete(awaited);
  };
  awaited.promise?.then(stop, stop);
}

/** A chain of builds, each waiting for the next. */
function pathBetween(start: Build, end: Build): Build[] | undefined {
  const reachedFrom = new Map<Build, Build | undefined>([[start, undefined]]);
  for (const build of reachedFrom.keys()) {
    for (const next of [...(build.waits?.values() ?? []), ...(build.lazyWaits ?? [])]) {
      if (next.phase === 'building' && !reachedFrom.has(next)) reachedFrom.set(next, build);
    }
  }
  if (!reachedFrom.has(end)) return;

  const path: Build[] = [];
  for (let build: Build | undefined = end; build; build = reachedFrom.get(build)) path.push(build);
  return path.reverse();
}
