import { apiOf, type AnyEvent } from './events.js';
import { InvalidRequest } from './invalid-request.js';
import { percentEncoded } from './percent.js';
import { segmentsOf, stageIn, withoutStage } from './stage.js';

/** What a URL would take for something else, or drop. */
const UNSAFE = /[?#\\\0-\x20]|%(?![\da-f]{2})/gi;

const DOT_SEGMENT = /(^|\/)(\.|%2e){1,2}(\/|$)/i;

export interface Routing {
  readonly basePath: string;
  readonly routes: readonly { readonly path: string }[];
}

/** The path of an event's URL: the one that the gateway has matched, where the app's routes expect it. */
export function pathOf(given: string, event: AnyEvent, routing: Routing): string {
  const routed = /[^/\s]/.test(routing.basePath)
    ? underBase(given, event, routing)
    : withoutStage(given, event, routing.routes);
  // An HTTP API has decoded it once, so each percent sign that is left is one of its own.
  const path = (apiOf(event) === 'HTTP' ? routed.replaceAll('%', '%25') : routed).replace(UNSAFE, percentEncoded);
  // A URL would resolve it, and lead to a route for which the gateway may have another authorizer.
  if (DOT_SEGMENT.test(path)) throw new InvalidRequest('its path has a segment that is . or ..');
  return path;
}

/** A custom domain's base path is in some of an API's events and not in others, so it is put in where it is missing. */
function underBase(path: string, event: AnyEvent, { basePath, routes }: Routing): string {
  const base = segmentsOf(basePath.trim());
  const isUnder = (other: string): boolean => base.every((segment, at) => segmentsOf(other)[at] === segment);
  // An app of one's own may ignore the setting, and a base with a parameter cannot be filled in.
  if (isUnder(path) || !apiOf(event) || /[:*]/.test(basePath) || !routes.every((route) => isUnder(route.path)))
    return path;

  const stage = stageIn(path, event);
  const rest = stage ? path.slice(stage.length + 1) : path;
  return isUnder(rest) ? rest : `/${base.join('/')}${rest === '/' ? '' : rest}`;
}
