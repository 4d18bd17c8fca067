import { plannerOf, startupTiming, type Context, type StartupTiming, type Stopwatch } from '#context';
import { refuseOtherRelease } from './load/other-release.js';

/** Beans that took less are not listed. */
const LEAST_MS = 0.5;

/** Times the start of each context that a module makes. */
export class ColdStartTiming {
  readonly #stopwatches: Stopwatch[] = [];

  adopt(context: Context): void {
    refuseOtherRelease(context);
    const planner = plannerOf(context);
    planner.options = { ...planner.options, timing: { start: () => this.#start() } as StartupTiming };
  }

  /** A handler starts its context while the rest of its module has yet to run, and that is no stage. */
  #start(): Stopwatch {
    let stopwatch = startupTiming().start();
    const at = this.#stopwatches.push(stopwatch) - 1;
    queueMicrotask(() => (this.#stopwatches[at] = stopwatch = startupTiming().start()));
    return {
      lap: (stage) => stopwatch.lap(stage),
      time: (node, work) => stopwatch.time(node, work),
      timing: () => stopwatch.timing(),
    };
  }

  /** A table of milliseconds. */
  format(init: number, firstCall: number): string {
    const timings = this.#stopwatches.map((stopwatch) => stopwatch.timing());
    const stages = timings.flatMap((it) => it.stages);
    const beans = timings.flatMap((it) => it.beans).filter(({ ms }) => ms >= LEAST_MS);
    const inStages = stages.reduce((sum, { ms }) => sum + ms, 0);
    const row = (name: string, ms: number): string => `${ms.toFixed(1).padStart(9)} ms  ${name}`;
    return [
      'Cold start',
      row('loading', Math.max(init - inStages, 0)),
      ...stages.map(({ name, ms }) => row(`stage: ${name}`, ms)),
      row('first call', firstCall),
      row('in all', init + firstCall),
      ...(beans.length
        ? ['Beans, whose times overlap where they are async', ...beans.map(({ name, ms }) => row(name, ms))]
        : []),
    ].join('\n');
  }
}
