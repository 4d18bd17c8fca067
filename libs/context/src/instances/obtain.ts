import { BeanbootError, wrongState } from '#environment';
import type { Node } from '../wire/node.js';
import { outsideRequest, type Build, type Home, type Request, type Wanted } from './build.js';
import { forget, instantiate } from './instantiate.js';
import { closedError } from './owner.js';
import { abandon, ownerOf } from './ownership.js';

/** For a prototype that is taken straight from the context. */
export const BY_CALLER: Wanted = { owner: undefined, partOf: undefined };

/**
 * Builds a node and all that it needs, as far as that can be done at once; the rest goes on in the background. It does
 * not recurse, so no chain overflows the stack.
 */
export function obtain(root: Node, from: Home, request: Request | undefined, wanted: Wanted): Build {
  const { ancestry } = from;
  if ((ancestry[root.generation] as Home).owner.phase === 'closed' || request?.phase === 'closed')
    throw closedError(root);
  let build = begin(root, ancestry, request, wanted, undefined);
  if (build.phase === 'ready' || build.promise) return build;

  try {
    for (;;) {
      const link = nextLink(build, ancestry);
      let input: Build;
      if (link) {
        input = begin(link, ancestry, request, build, build);
        if (input.phase !== 'ready' && !input.promise) {
          build = input;
          continue;
        }
      } else {
        const { asker } = build;
        instantiate(build);
        if (!asker) return build;
        input = build;
        build = asker;
      }
      if (input.phase === 'ready') build.args[build.filled] = input.value;
      else (build.waits ??= new Map()).set(build.filled, input);
      build.filled++;
    }
  } catch (error) {
    for (let failed: Build | undefined = build; failed; failed = failed.asker) forget(failed);
    throw error;
  }
}

/** Fills in the singletons that are ready and the request's inputs, and gives the first link that takes more than that. */
function nextLink(build: Build, ancestry: readonly Home[]): Node | undefined {
  const { links } = build.node;
  for (; build.filled < links.length; build.filled++) {
    const link = links[build.filled] as Node;
    const singleton = (ancestry[link.generation] as Home).singletons[link.id];
    if (singleton?.phase === 'ready') build.args[build.filled] = singleton.value;
    else if (link.readsRequest) build.args[build.filled] = link.readsRequest(build.request);
    else return link;
  }
}

/** The build that a node already has, or else a new one. */
function begin(
  node: Node,
  ancestry: readonly Home[],
  request: Request | undefined,
  wanted: Wanted,
  asker: Build | undefined,
): Build {
  const { scope } = node;
  const home = ancestry[node.generation] as Home;
  const known =
    scope === 'singleton'
      ? home.singletons[node.id]
      : scope === 'request' && (request ?? outsideRequest(node)).builds?.get(node);
  if (known) return known.phase === 'ready' || known.promise ? known : reentered(node);

  const owner = ownerOf(node, home, request, wanted);
  const build: Build = {
    node,
    home,
    owner,
    request: scope === 'singleton' ? undefined : request,
    partOf: scope === 'prototype' ? (wanted.partOf ?? asker) : undefined,
    asker,
    args: new Array(node.links.length),
    filled: 0,
    waits: undefined,
    phase: 'building',
    value: undefined,
    promise: undefined,
    parts: undefined,
  };
  if (scope === 'singleton') home.singletons[node.id] = build;
  else if (request && scope === 'request') (request.builds ??= new Map()).set(node, build);
  return build;
}

function reentered({ name }: Node): never {
  throw new BeanbootError(
    'DEPENDENCY_CYCLE',
    `${name} is needed while it is being built. Use the lazy dependency later.`,
  );
}

/** The instance, for a caller that cannot wait. */
export function valueNow(build: Build): unknown {
  if (build.phase === 'ready') return build.value;
  // Nobody else will ever get such a prototype.
  if (build.node.scope === 'prototype' && !build.partOf) abandon(build);
  throw wrongState(`${build.node.name} is async and not built yet. Use await resolve(), not get().`);
}

export async function valueLater(build: Build): Promise<unknown> {
  if (build.phase !== 'ready') await build.promise;
  return build.value;
}
