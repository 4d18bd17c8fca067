import type { Hono } from 'hono';
import { isOpen, segmentsOf } from './adapter/stage.js';

type Entry = Hono['routes'][number];

/**
 * Hono runs what matches a request in the order in which it was added, up to the first that replies. This words a
 * warning for each middleware that comes after a route which it matches. `starts` is where in the app's list each
 * `Route` bean began. Within one of those, public routes may come first on purpose, if the middleware has others to guard.
 */
export function lateMiddlewareIn({ routes }: Hono, starts: readonly number[] = []): string[] {
  const warnings = routes.flatMap((middleware, at) => {
    if (!isMiddleware(middleware)) return [];
    const isGuardedBy = (route: Entry): boolean => !isMiddleware(route) && overlap(middleware, route);
    const sure = routes.slice(at + 1).some(isGuardedBy) ? (starts.findLast((start) => start <= at) ?? 0) : at;
    // The same function may have been added in time as well.
    const runsBefore = (route: Entry, place: number): boolean =>
      routes.slice(0, place).some((it) => it.handler === middleware.handler && overlap(it, route));
    const missed = routes.slice(0, sure).filter((route, place) => isGuardedBy(route) && !runsBefore(route, place));
    if (!missed.length) return [];

    const names = [...new Set(missed.map(({ method, path }) => `${method} ${path}`))];
    const list = names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '');
    return `the middleware for ${middleware.path} never runs for ${list}, as it is added later. Give its Route bean .order(-1), or add it before the routes. If it is not meant for those, narrow its path.`;
  });
  return [...new Set(warnings)];
}

/** As Hono's own `showRoutes` tells: it takes `next`. */
function isMiddleware({ handler }: Entry): boolean {
  let own: { readonly length: number } = handler;
  // What an app with an `onError` of its own has, Hono wraps as it is mounted.
  while ('__COMPOSED_HANDLER' in own) own = own.__COMPOSED_HANDLER as typeof own;
  return own.length > 1;
}

/** Whether the middleware's method and path take in the route's. */
function overlap(middleware: Entry, route: Entry): boolean {
  if (middleware.method !== 'ALL' && route.method !== 'ALL' && middleware.method !== route.method) return false;
  const [pattern, path] = [segmentsOf(middleware.path), segmentsOf(route.path)];
  const takesTheRest = !!pattern.at(-1)?.endsWith('*');
  const fixed = takesTheRest ? pattern.slice(0, -1) : pattern;
  // A middleware of one route, such as its validator, is not meant for another that merely fits its parameters.
  const isForOneRoute = middleware.method !== 'ALL' && !takesTheRest;
  const fits = (part: string, at: number): boolean =>
    part === path[at] || (isOpen(part) && at < path.length && (!isForOneRoute || isOpen(path[at])));
  return (takesTheRest || path.length === fixed.length) && fixed.every(fits);
}
