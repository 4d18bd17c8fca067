import { BeanbootError, describeError, loadEnvironment } from '#environment';
import type { Container } from '../container.js';
import { wireBeans } from '../wire/wire.js';
import { createBean, type Bean } from './bean.js';
import { decideBeans } from './decisions.js';
import type { Plan } from './plan.js';

/** What something outside the context, such as a handler, needs of every plan. */
export interface Demand {
  /** What errors call it. */
  name: string;
  /** Links it into a plan, adding faults to that, and gives the singletons to build at the start. */
  link(plan: Plan): Bean[];
}

/** Runs the stages up to validation, and no factory. It never rejects: whatever goes wrong is a fault of the plan. */
export async function makePlan(plan: Plan): Promise<void> {
  const { container } = plan;
  const stopwatch = (plan.stopwatch = container.options.timing?.start(plan));
  try {
    // Waiting here also lets all the handlers of a module add their demands.
    await (putOffEnvironment(plan) || loadNow(plan));
    if (plan.faults.length) return;
    stopwatch?.lap('environment');

    if (container.imports.length) await expand(plan);
    else plan.candidates = plan.beans = container.definitions.map((definition, at) => createBean(plan, definition, at));
    if (!plan.atHand || plan.loaded) plan.debug = isDebugging(plan);
    stopwatch?.lap('imports');

    decideBeans(plan);
    stopwatch?.lap('conditions');

    wireBeans(plan);
    if (container.demands.length) plan.demanded = container.demands.flatMap((demand) => demand.link(plan));
    if (plan.checks.length) await Promise.all(plan.checks);
    stopwatch?.lap('wiring');
  } catch (cause) {
    plan.faults.push(faultOf(cause));
  }
}

/**
 * With nothing but variables, and none of them meant for beanboot, a start has no use for its environment until a
 * condition or a bean reads it. Leaving it till then spares 1.5 ms of compiling.
 */
function putOffEnvironment(plan: Plan): boolean {
  const { options, preloaded } = plan.container;
  const { parent, properties, args, sources, defaults } = options;
  if (preloaded || parent || properties || args || sources || defaults) return false;
  const env = { ...(options.env ?? process.env) };
  if (Object.keys(env).join().toLowerCase().includes('beanboot')) return false;
  plan.atHand = { ...options, env };
  return true;
}

async function loadNow(plan: Plan): Promise<void> {
  const { container } = plan;
  const parent = container.options.parent && (await (container.options.parent as Container).planned());
  if (parent) {
    plan.faults.push(...parent.faults);
    plan.ancestors = [parent, ...parent.ancestors];
    plan.ambient = parent.ambient;
    plan.arrange = parent.arrange;
  }
  plan.loaded = container.preloaded ?? (await loadEnvironment(container.options, parent?.environment, plan.loading));
  container.preloaded = undefined;
}

function expand(plan: Plan): unknown {
  const stage = plan.container.imports.find((item) => item?.expand)?.expand;
  return stage ? stage(plan) : plan.faults.push({ code: 'INVALID_DEFINITION', flaw: 'import' });
}

/** A bare `--beanboot.debug` has the empty value, and means yes. */
function isDebugging(plan: Plan): boolean {
  return /^\s*(true|on|yes|1|)\s*$/i.test(plan.environment!.get('beanboot.debug') ?? 'no');
}

function faultOf(cause: unknown): BeanbootError {
  return cause instanceof BeanbootError
    ? cause
    : new BeanbootError('INVALID_DEFINITION', describeError(cause), { cause });
}
