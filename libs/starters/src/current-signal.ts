import type { Pipeline } from 'beanboot/starter-kit';

/**
 * Fires when the caller's work is abandoned. A singleton that is being built is wanted by more than one unit, and late
 * code is not to be cut off with its unit.
 */
export function currentSignal(pipeline: Pipeline): AbortSignal | undefined {
  const unit = pipeline.current();
  if (!unit || pipeline.isBuildingSingleton) return;
  return unit.hasEnded && unit.abandoned.aborted ? undefined : unit.abandoned;
}
