import type { Hono } from 'hono';
import { isOpen, segmentsOf } from './adapter/stage.js';

type Entry = Hono['routes'][number];

/**
 * Hono runs what matches a request in the order in which it was added, up to the first that replies. This words a
 * warning for each middleware that comes after a route which it matches. `startOf` gives where in the app's list the
 * entries begin that were written together with one.
 */
export function lateMiddlewareIn({ routes }: Hono, startOf: (at: number) => number): string[] {
  const warnings = routes.flatMap((middleware, at) => {
    if (!isMiddleware(middleware)) return [];
    const later = routes.slice(at + 1).filter((route) => !isMiddleware(route));
    // One that comes with a handler, as a validator does, is meant for that route alone.
    const isOfRoute =
      middleware.method !== 'ALL' && later[0]?.method === middleware.method && later[0].path === middleware.path;
    // It is usual to write the public routes, then a guard for every path, and then the other routes.
    const isDividing = isForAll(middleware) && later.some((route) => !isForAll(route));

    const missed = routes.slice(0, isDividing ? startOf(at) : at).filter((route, place) => {
      const isMeant = isOfRoute
        ? route.method === middleware.method && shapeOf(route) === shapeOf(middleware)
        : overlap(middleware, route);
      const runsBefore = (it: Entry): boolean => it.handler === middleware.handler && overlap(it, route);
      return isMeant && !isMiddleware(route) && !routes.slice(0, place).some(runsBefore);
    });
    return missed.length ? warningOf(middleware, missed) : [];
  });
  return [...new Set(warnings)];
}

/** For entries that were added in runs, which began at these places. */
export function startAmong(starts: readonly number[]): (at: number) => number {
  return (at) => starts.findLast((start) => start <= at) ?? at;
}

function warningOf(middleware: Entry, missed: readonly Entry[]): string {
  const names = [...new Set(missed.map(({ method, path }) => `${method} ${path}`))];
  const list = names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '');
  return `the middleware for ${middleware.path} never runs for ${list}, as it is added later. Give its Route bean .order(-1), or add it before the routes. If it is not meant for those, narrow its path.`;
}

/** As Hono's own `showRoutes` tells: it takes `next`. */
function isMiddleware({ handler }: Entry): boolean {
  let own: { readonly length: number } = handler;
  // What an app with an `onError` of its own has, Hono wraps as it is mounted.
  while ('__COMPOSED_HANDLER' in own) own = own.__COMPOSED_HANDLER as typeof own;
  return own.length > 1;
}

function isForAll({ path }: Entry): boolean {
  return path === '*' || path === '/*';
}

/** Its path without the names of the parameters. */
function shapeOf({ path }: Entry): string {
  return path.replace(/:\w+/g, ':');
}

/** Whether some request matches both. */
function overlap(one: Entry, other: Entry): boolean {
  if (one.method !== 'ALL' && other.method !== 'ALL' && one.method !== other.method) return false;
  const [first, second] = [segmentsOf(one.path), segmentsOf(other.path)];
  for (let at = 0; at < Math.max(first.length, second.length); at++) {
    const [a, b] = [first[at], second[at]];
    if (a === undefined || b === undefined) return /^\*$|\?$/.test(a ?? b ?? '');
    if (!admits(a, b) && !admits(b, a)) return false;
    if ((a.endsWith('*') && at === first.length - 1) || (b.endsWith('*') && at === second.length - 1)) return true;
  }
  return true;
}

/** Whether one segment of a route takes in another. */
function admits(pattern: string, segment: string): boolean {
  if (pattern.endsWith('*')) return segment.startsWith(pattern.slice(0, -1));
  const [, expression] = /^:\w+\{([^{}]*(?:\{[\d,]+\}[^{}]*)*)\}\??$/.exec(pattern) ?? [];
  if (expression && !isOpen(segment)) return new RegExp(`^(?:${expression})$`).test(segment);
  return isOpen(pattern) || pattern === segment;
}
