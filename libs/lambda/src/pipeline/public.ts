import { builtIn, type Token } from '#conditions';
import { derivedType, type ScopeInputs } from '#context';
import { OwnPipeline } from './pipeline.js';
import type { Step, ThroughSteps, Unit } from './types.js';

/** What runs around all the work of a context, and of its children. */
export interface Pipeline {
  /** A singleton calls this as it is built. The step is around all that begins from then on. */
  add(step: Step): void;
  /** The unit that the caller is part of. Late code gets its own ended unit, and never another's. */
  current(): Unit | undefined;
  /** Whether the caller is building a singleton, which the current unit merely happens to have set off. */
  readonly isBuildingSingleton: boolean;
  /** Logs an error that has no caller to be thrown to, with its secrets masked. */
  logError(error: unknown, message?: string): void;
  /** For a server off Lambda. It gives `serve` a unit and a scope with these inputs, which last until that settles. */
  serveRequest<R, const T extends readonly unknown[] = []>(
    inputs: ScopeInputs<T>,
    serve: (throughSteps: ThroughSteps) => Promise<R>,
  ): Promise<R>;
}

/**
 * A context's pipeline. A singleton that injects it is built before a handler's first call, even if only `lazy()` leads
 * to that singleton. One that adds no step around calls or units can inject `lazy(Pipeline)` instead.
 */
export const Pipeline: Token<Pipeline> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ derivedType('pipeline', [OwnPipeline], (pipeline): Pipeline => pipeline, { scope: 'singleton' }),
);
