import { builtIn, type Token } from '#conditions';
import type { Context } from '../api.js';
import type { Build } from '../instances/build.js';
import { implicitType } from '../wire/dependencies.js';
import { addHiddenNode } from '../wire/hidden-nodes.js';

/** Injects the context itself, for a bean that opens scopes or closes it. */
export const CurrentContext: Token<Context> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ implicitType('context', (wiring) =>
    addHiddenNode(
      wiring,
      'context',
      { kind: 'internal', provider: (_: unknown, { home }: Build) => home.ownContext },
      { scope: 'singleton' },
    ),
  ),
);
