import { builtIn, type Token } from '#conditions';
import type { Context } from '../api.js';
import type { Build } from '../instances/build.js';
import { implicitType } from '../wire/dependencies.js';
import { addStep } from '../wire/steps.js';

/** Injects the context itself, for a bean that opens scopes or closes it. */
export const CurrentContext: Token<Context> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ implicitType('context', (wiring) =>
    addStep(
      wiring,
      'context',
      { kind: 'step', provider: (_: unknown, { home }: Build) => home.ownContext },
      { scope: 'singleton' },
    ),
  ),
);
