import { CurrentContext, derivedType, type Context, type Dependency } from '#context';
import { platformOf, type LayeredEnvironment } from '#environment';
import { stateOf } from './context-state.js';
import { RehearsalSettings } from './settings.js';

const PATIENCE_MS = 1000;

/**
 * Code is slow the first time that it runs, and Lambda gives init more of a core than it gives a small function's
 * invocations. So a starter's bean `dependsOn` a rehearsal, which runs its library's code once, during init on Lambda.
 * `work` must use objects of its own, which no user's code has touched, and must send and log nothing. It may fail,
 * and the start waits a second for it at most.
 */
export function rehearsal(name: string, work: () => Promise<unknown>): Dependency {
  function rehearse(context: Context, { rehearse: isOn }: { readonly rehearse: boolean }): Promise<void> | undefined {
    if (!isOn || stateOf(context).hasBeenInvoked || platformOf(context.environment as LayeredEnvironment) !== 'lambda')
      return;
    // Libraries draw random numbers ahead, such as Node the next UUIDs, and each copy of a snapshot would share them.
    if (process.env.AWS_LAMBDA_INITIALIZATION_TYPE === 'snap-start') return;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, PATIENCE_MS);
      const end = (): void => resolve(clearTimeout(timer));
      Promise.resolve().then(work).then(end, end);
    });
  }
  const type = derivedType(`rehearsal of ${name}`, [CurrentContext, RehearsalSettings], rehearse, {
    scope: 'singleton',
    isAwaited: true,
    isTimed: true,
  });
  return Object.assign(type, { rehearsedWork: work });
}

/** The work of those of a plan's types that are rehearsals, for the making of a code cache. */
export function rehearsalsAmong(
  types: readonly { readonly rehearsedWork?: () => Promise<unknown> }[],
): (() => Promise<unknown>)[] {
  return types.flatMap(({ rehearsedWork }) => rehearsedWork ?? []);
}
