import type { Token } from '#conditions';
import {
  BeanbootError,
  Binding,
  descendantsIn,
  didYouMean,
  errorOf,
  identityOf,
  type Bound,
  type BoundKey,
  type Environment,
  type LayeredEnvironment,
  type Shape,
} from '#environment';
import { createAdapter } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import type { Report } from '../report/report.js';
import { implicitType } from './dependencies.js';

export interface Declared {
  readonly prefix: string;
  readonly shape: Shape;
}

/** A `properties()` type carries its declaration, so that the other module format and the command can read it. */
export function declarationOf(dependency: unknown): Declared | undefined {
  return (dependency as { readonly declaredSettings?: Declared } | undefined)?.declaredSettings;
}

/**
 * Makes a type whose value is the settings under a prefix, typed and frozen. It needs no definition: injecting it
 * binds it, once, and every bad key is reported before any factory runs.
 *
 * @example
 * const Settings = properties('orders', { table: prop.string().optional(), timeout: prop.duration().default('5s') });
 */
export function properties<S extends { readonly [name: string]: Shape }>(prefix: string, shape: S): Token<Bound<S>> {
  const declaration = { prefix, shape };
  const type = implicitType<Bound<S>>(`properties(${prefix})`, ({ plan, faults }) => {
    const binding = new Binding(plan.environment!, prefix, shape);
    if (!plan.bindings) {
      plan.bindings = new Map();
      plan.additions.push((report) => noteUnknownKeys(plan, report));
    }
    plan.bindings.set(declaration, binding);

    let settled = !binding.waits.length;
    const value = (): unknown => valueOf(binding);
    const checked = Promise.all(binding.waits).then(() => (settled = true));
    if (settled) faults.push(...binding.problems);
    else plan.checks.push(checked.then(() => faults.push(...binding.problems)));
    const bean = createAdapter(plan, type.name, [], () => (settled ? value() : checked.then(value)), 'singleton');
    bean.definition.awaited = true;
    plan.chosen.set(type, bean);
    return bean;
  });
  return Object.assign(type, { declaredSettings: declaration });
}

/** Binds a `properties()` type where there are no beans yet: in a source or a selector. */
export async function bind<T>(type: Token<T>, environment: Environment): Promise<T> {
  const declaration = declarationOf(type);
  if (!declaration)
    throw new BeanbootError('INVALID_DEFINITION', `bind() takes a type made by properties(), not ${type?.name}.`);
  const binding = new Binding(environment as LayeredEnvironment, declaration.prefix, declaration.shape);
  await Promise.all(binding.waits);
  return valueOf(binding) as T;
}

function valueOf(binding: Binding): unknown {
  if (binding.problems.length) throw errorOf(binding.problems);
  return binding.value();
}

/** The keys that a plan has bound, and then those that only skipped beans would have. */
export function keysOf(plan: Plan): { readonly bound: BoundKey[]; readonly dormant: BoundKey[] } {
  const bindings = plan.bindings ?? new Map<Declared, Binding>();
  const others = new Set(dependenciesIn(plan).flatMap((dependency) => declarationOf(dependency) ?? []));
  return {
    bound: [...bindings.values()].flatMap((binding) => binding.keys),
    dormant: [...others].flatMap((it) =>
      bindings.has(it) ? [] : new Binding(plan.environment!, it.prefix, it.shape).keys,
    ),
  };
}

function dependenciesIn(plan: Plan): unknown[] {
  return (plan.preview?.() ?? plan).beans.flatMap(({ definition }) => definition.dependencies);
}

/** Notes each key in a file that lies under a bound prefix and that nothing reads. */
function noteUnknownKeys(plan: Plan, report: Report): void {
  const environment = plan.environment!;
  const pruned = dependenciesIn(plan).flatMap((it) => (it as { prunedKeys?: string[] } | undefined)?.prunedKeys ?? []);
  const known = [...Object.values(keysOf(plan)).flatMap((keys) => keys.map(({ key }) => key)), ...pruned].sort();
  const used = new Set([...known, ...Array.from(environment.used, ({ key }) => key)].map(withoutIndexes));
  const notes = new Set<string>();
  for (const layer of environment.layers.filter(({ kind }) => kind === 'file')) {
    for (const { prefix } of plan.bindings!.keys()) {
      for (const { setting } of descendantsIn(layer, prefix)) {
        if (setting.key.startsWith('beanboot.') || used.has(withoutIndexes(setting.key))) continue;
        notes.add(`Unknown key ${setting.key} (${setting.origin}).${didYouMean(setting.key, known)}`);
      }
    }
  }
  for (const note of notes) (report.notes ??= []).push(note);
}

/** A list that a higher source replaces is still a known one, whatever its length. */
function withoutIndexes(key: string): string {
  return identityOf(key).replace(/\.\d+(?=\.|$)/g, '');
}
