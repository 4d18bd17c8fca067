import type { Token } from '#conditions';
import {
  BeanbootError,
  Binding,
  claimsOf,
  errorOf,
  warnOnce,
  type Bound,
  type Claim,
  type Environment,
  type LayeredEnvironment,
  type Shape,
} from '#environment';
import { implicitType } from './dependencies.js';
import { claimsAround, declarationOf, type DeclaredSettings, type SettingsRecipe } from './settings-keys.js';
import { addHiddenNode } from './hidden-nodes.js';
import { unknownKeysIn } from './unknown-keys.js';

/**
 * Makes a type whose value is the settings under a prefix, typed and frozen. It needs no definition: injecting it
 * binds it, once, and every bad key is reported before any factory runs.
 *
 * @example
 * const Settings = properties('orders', { table: prop.string().optional(), timeout: prop.duration().default('5s') });
 */
export function properties<S extends { readonly [name: string]: Shape }>(prefix: string, shape: S): Token<Bound<S>> {
  return settingsType(prefix, shape, false);
}

/**
 * The same for a library whose variables people had set before it had a starter. A bad value is a fault only for
 * those who use the starter's beans.
 */
export function propertiesIfUsed<S extends { readonly [name: string]: Shape }>(
  prefix: string,
  shape: S,
): Token<Bound<S>> {
  return settingsType(prefix, shape, true);
}

function settingsType<S extends { readonly [name: string]: Shape }>(
  prefix: string,
  shape: S,
  onlyIfUsed: boolean,
): Token<Bound<S>> {
  const type: Token<Bound<S>> = implicitType(`properties(${prefix})`, (wiring) =>
    wiring.once(type, () => {
      const { environment } = wiring;
      const binding = new Binding(environment, prefix, shape, { claims: claimsAround(wiring) });
      let isSettled = !binding.waits.length;
      const problems = Promise.all(binding.waits).then(() => {
        isSettled = true;
        return binding.problems;
      });
      if (!isSettled) wiring.check(problems);
      else if (!onlyIfUsed) binding.problems.forEach((problem) => wiring.fail(problem));
      wiring.noters.add(unknownKeysIn);

      const provider = (_: unknown, { home }: { readonly home: { readonly ownContext: object } }): unknown => {
        // It may have been bound after the start.
        warnOnce(home.ownContext, environment.notes.unlogged());
        return isSettled ? valueOf(binding) : problems.then(() => valueOf(binding));
      };
      const faultsIfUsed = onlyIfUsed ? binding.problems : undefined;
      const recipe: SettingsRecipe = { kind: 'internal', provider, isAwaited: true, binding, faultsIfUsed };
      return addHiddenNode(wiring, type.name, recipe, { scope: 'singleton' });
    }),
  );
  function markSecrets(environment: LayeredEnvironment): void {
    const hasMarks = claimsOf(shape, prefix).some(({ hasMark }) => hasMark);
    if (hasMarks) new Binding(environment, prefix, shape, { isDormant: true });
  }
  return Object.assign(type, { declaredSettings: { prefix, shape }, markSecrets });
}

/** Binds a `properties()` type where there are no beans yet: in a source or a selector. */
export async function bind<T>(type: Token<T>, environment: Environment): Promise<T> {
  const declaration = declarationOf(type);
  if (!declaration)
    throw new BeanbootError('INVALID_DEFINITION', `bind() takes a type made by properties(), not ${type?.name}.`);
  return (await bindDeclared(declaration, environment as LayeredEnvironment)) as T;
}

export async function bindDeclared(
  { prefix, shape }: DeclaredSettings,
  environment: LayeredEnvironment,
  claims?: readonly Claim[],
): Promise<unknown> {
  const binding = new Binding(environment, prefix, shape, { claims });
  await Promise.all(binding.waits);
  return valueOf(binding);
}

function valueOf(binding: Binding): unknown {
  if (binding.problems.length) throw errorOf(binding.problems.map((problem) => ({ ...problem })));
  return binding.value();
}
