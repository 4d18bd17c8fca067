import { kindOf, type AnyEvent } from './events.js';

/** An HTTP API puts a named stage in front of the path, which a REST API does not. */
export function stageIn(path: string, event: AnyEvent): string | undefined {
  const { stage } = event.requestContext;
  const isHttpApi = kindOf(event) === '2.0' || event.version === '1.0';
  return isHttpApi && stage !== '$default' && path.split('/', 2)[1] === stage ? stage : undefined;
}

/** An app may expect it there. */
export function withoutStage(path: string, event: AnyEvent, routes: readonly { readonly path: string }[]): string {
  const stage = stageIn(path, event);
  if (!stage) return path;

  const segments = segmentsOf(path);
  const patterns = routes.map((route) => segmentsOf(route.path));
  if (patterns.some(([start]) => start === stage || /^:stage\b/.test(start ?? ''))) return path;

  // A route such as /:env/items may be meant to take the stage, unless another one names what follows.
  const isTaken = patterns.some((it) => it.length > 1 && isOpen(it[0]) && matches(it, segments));
  const isNamed = patterns.some((it) => it.length > 0 && !isOpen(it[0]) && matches(it, segments.slice(1)));
  return isTaken && !isNamed ? path : path.slice(stage.length + 1) || '/';
}

export function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

/** Whether a segment of a route is a parameter or a wildcard. */
export function isOpen(segment = ''): boolean {
  return segment === '*' || segment.startsWith(':');
}

function matches(pattern: readonly string[], segments: readonly string[]): boolean {
  const takesTheRest = /[*}]$/.test(pattern.at(-1) ?? '');
  const fits = (part: string, at: number): boolean =>
    at < segments.length ? isOpen(part) || part === segments[at] : /[*?]$/.test(part);
  return (takesTheRest || segments.length <= pattern.length) && pattern.every(fits);
}
