import { BeanbootError } from '#environment';
import type { Bean } from '../plan/bean.js';
import type { RequestScope } from '../serve/scope.js';
import { instantiate } from './instantiate.js';
import type { Owner } from './owner.js';

/**
 * The making of one instance, and afterwards its holder. Values travel in builds and never through promises,
 * which would run a thenable.
 */
export interface Build {
  readonly bean: Bean;
  /** A prototype that is taken straight from the context has none: it is the caller's. */
  readonly owner: Owner | undefined;
  /** The build that asked for this one, until this one is ready. */
  parent: Build | undefined;
  /** The values of the links, as far as `filled`. At the positions in `waits` stand builds that are not ready. */
  readonly args: unknown[];
  filled: number;
  waits: number[] | undefined;
  ready: boolean;
  value: unknown;
  /** Settles when an async build ends. */
  promise: Promise<void> | undefined;
}

/**
 * Builds a bean and all that it needs, as far as that can be done at once; the rest goes on in the background.
 * `owner` gets a prototype that is asked for directly. It does not recurse, so no chain overflows the stack.
 */
export function obtain(root: Bean, scope: RequestScope | undefined, owner: Owner | undefined): Build {
  let build = begin(root, scope, owner, undefined);
  if (build.ready || build.promise) return build;
  try {
    for (;;) {
      const links = build.bean.links!;
      let input: Build;
      if (build.filled < links.length) {
        const link = links[build.filled]!;
        input = link.build?.ready ? link.build : begin(link, scope, build.owner, build);
        if (!input.ready && !input.promise) {
          build = input;
          continue;
        }
      } else {
        const { parent } = build;
        instantiate(build);
        if (!parent) return build;
        input = build;
        build = parent;
      }
      if (!input.ready) (build.waits ??= []).push(build.filled);
      build.args[build.filled++] = input.ready ? input.value : input;
    }
  } catch (error) {
    for (let failed: Build | undefined = build; failed; failed = failed.parent) forget(failed);
    throw error;
  }
}

/** The build that a bean already has, or else a new one. */
function begin(
  bean: Bean,
  scope: RequestScope | undefined,
  asker: Owner | undefined,
  parent: Build | undefined,
): Build {
  const kind = bean.definition.scope;
  const known = kind === 'request' ? (scope ?? outsideRequest(bean)).builds?.get(bean) : bean.build;
  if (known) return known.ready || known.promise ? known : reentered(bean);
  const build: Build = {
    bean,
    owner: kind === 'singleton' ? bean.plan.owner : kind === 'request' ? scope : asker,
    parent,
    args: new Array(bean.links!.length),
    filled: 0,
    waits: undefined,
    ready: false,
    value: undefined,
    promise: undefined,
  };
  if (kind === 'singleton') bean.build = build;
  else if (kind === 'request') (scope!.builds ??= new Map()).set(bean, build);
  return build;
}

export function outsideRequest({ name }: Bean): never {
  throw new BeanbootError(
    'WRONG_STATE',
    `${name} belongs to a request. Get it from a scope, or through lazy() inside scope.run().`,
  );
}

function reentered({ name }: Bean): never {
  throw new BeanbootError(
    'DEPENDENCY_CYCLE',
    `${name} is needed while it is being built. Use the lazy dependency later.`,
  );
}

/** Drops a failed build, so that the next caller tries again. */
export function forget({ bean, owner }: Build): void {
  bean.build = undefined;
  (owner as RequestScope | undefined)?.builds?.delete(bean);
}
