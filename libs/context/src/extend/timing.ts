import { components } from '#conditions';
import { isPromise } from '#environment';
import { declaredTypes, type Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';

/** Where a start spent its time, in milliseconds. */
export interface Timing {
  readonly stages: { readonly name: string; readonly ms: number }[];
  /** The singletons built at the start, slowest first. Each time is the bean's own: its factory and its `init`. */
  readonly beans: { readonly name: string; readonly ms: number }[];
  /** The chain of dependencies with the most time in it, from the first built. No start can be shorter. */
  readonly criticalPath: string[];
}

export interface Stopwatch {
  lap(stage: string): void;
  watchBeans(): void;
}

declare const timingBrand: unique symbol;

export interface StartupTiming {
  readonly [timingBrand]: true;
  /** @internal */
  start(plan: Plan): Stopwatch;
}

/**
 * Adds `timing` to the report. A context without it neither runs nor bundles any of this.
 *
 * @example
 * createContext({ timing: startupTiming() })
 */
export function startupTiming(): StartupTiming {
  return { start } as StartupTiming;
}

function start(plan: Plan): Stopwatch {
  const stages: Timing['stages'] = [];
  const times = new Map<Bean, number>();
  let watching = true;
  let since = performance.now();

  function clock<T>(bean: Bean, work: () => T): T {
    if (!watching) return work();
    const began = performance.now();
    const stop = (): unknown => times.set(bean, (times.get(bean) ?? 0) + performance.now() - began);
    const result = work();
    if (isPromise(result)) result.then(stop, stop);
    else stop();
    return result;
  }

  function watch(bean: Bean): void {
    const { definition } = bean;
    const { kind, provider, init } = definition;
    const timed = (work: unknown): (() => unknown) =>
      new Proxy(work as (() => unknown) & (new () => object), {
        apply: (target, self, args) => clock(bean, () => Reflect.apply(target, self, args)),
        construct: (target, args) => clock(bean, () => Reflect.construct(target, args)),
      });
    bean.definition = {
      ...definition,
      aliases: declaredTypes(definition),
      provider: kind === 'value' ? provider : timed(provider),
      init: init && timed(init),
    };
  }

  plan.additions.push((report) => (report.timing = { stages, ...summarize(times) }));
  return {
    lap(name) {
      const now = performance.now();
      stages.push({ name, ms: round(now - since) });
      since = now;
      watching = name !== 'build';
    },
    watchBeans() {
      const beans = new Set(plan.beans.filter((bean) => bean.registered));
      for (const bean of beans) for (const link of bean.links!) if (link.face) beans.add(link);
      beans.forEach(watch);
      since = performance.now();
    },
  };
}

function summarize(times: Map<Bean, number>): Omit<Timing, 'stages'> {
  const longest = new Map<Bean, { readonly total: number; readonly before?: Bean }>();
  const slowest = (beans: Iterable<Bean>): Bean | undefined =>
    [...beans].reduce<Bean | undefined>(
      (a, b) => (a && longest.get(a)!.total >= longest.get(b)!.total ? a : b),
      undefined,
    );
  // Every link leads to a bean that comes earlier in this list.
  for (const bean of components([...times.keys()], (it) => it.links!).flat()) {
    const before = slowest(bean.links!);
    longest.set(bean, { before, total: (times.get(bean) ?? 0) + (before ? longest.get(before)!.total : 0) });
  }
  const criticalPath: string[] = [];
  for (let bean = slowest([...longest.keys()].reverse()); bean; bean = longest.get(bean)!.before) {
    if (!bean.hidden) criticalPath.push(bean.name);
  }
  const own = new Map<Bean, number>();
  for (const [bean, ms] of times) own.set(bean.face ?? bean, (own.get(bean.face ?? bean) ?? 0) + ms);
  const beans = Array.from(own, ([{ name }, ms]) => ({ name, ms: round(ms) })).sort((a, b) => b.ms - a.ms);
  return { beans, criticalPath: criticalPath.reverse() };
}

const round = (ms: number): number => Math.round(ms * 100) / 100;
