import type { Context, Planner } from '#context';
import type { Preflight } from '#environment';
import { IN_USE, type Entry, type HandlerFacts } from '#lambda';
import { UsageError } from '../terminal.js';
import { functionsIn } from './find-handler.js';
import type { HeldHandler } from './inspector.js';
import { adjusted, inspectModule, planCopy, type PlanOptions } from './load-application.js';
import { otherRelease } from './other-release.js';

/** A module of handlers that has built nothing. */
export interface LoadedService {
  readonly functions: readonly LoadedFunction[];
  readonly warnings: readonly string[];
}

export interface LoadedFunction {
  /** Its export. */
  readonly name: string;
  readonly facts: HandlerFacts;
  /** Plans a copy of each context that starts in this function, its own first. */
  plan(preflight: Preflight, onBegin: (planner: Planner) => void): Promise<Context[]>;
}

export async function loadService(file: string, options: PlanOptions, preflight: Preflight): Promise<LoadedService> {
  const { inspector, exports } = await inspectModule(file, { ...options, preflight }, () => {});
  const { handlers, startedEarly } = inspector;
  const exported = functionsIn(exports);
  if (!handlers.length && exported.some(([, it]) => Object.hasOwn(it, 'ready'))) throw otherRelease();
  const named = namesOf(handlers, exported, file);
  if (!named.size) throw new UsageError(`${file} exports no handler. Make one with beanboot/lambda, and export it.`);

  const functions = Array.from(named, ([handler, name]): LoadedFunction => {
    handler.rename(name);
    return {
      name,
      facts: handler.facts,
      async plan(planPreflight, onBegin) {
        Reflect.set(globalThis, IN_USE, startedEarly ? 'all' : ({ exports, name } satisfies Entry));
        const copies: Context[] = [];
        for (const context of new Set([handler, ...handlers].map((it) => it.context)))
          copies.push(await planCopy(inspector, context, (own) => adjusted(own, options, planPreflight), onBegin));
        return copies;
      },
    };
  });
  const early = `${file} starts its context before it makes the handlers. So each function builds the beans of all, and is granted what they need. Remove that refresh().`;
  return { functions, warnings: startedEarly && functions.length > 1 ? [early] : [] };
}

/** Middleware hides a handler, unless it passes `ready` on. One that is hidden can only be the one other function. */
function namesOf(
  handlers: readonly HeldHandler[],
  exported: readonly [string, object][],
  file: string,
): Map<HeldHandler, string> {
  const named = new Map<HeldHandler, string>();
  for (const handler of handlers) {
    const names = new Set(exported.flatMap(([name, it]) => (Reflect.get(it, 'ready') === handler.ready ? name : [])));
    const [name, other] = names;
    if (other)
      throw new UsageError(
        `${file} exports one handler as both ${name} and ${other}, and each export becomes a function. Keep one.`,
      );
    if (name) named.set(handler, name);
  }

  const [hidden, ...moreHidden] = handlers.filter((handler) => !named.has(handler));
  const [wrapper, ...moreWrappers] = new Set(
    exported.flatMap(([name, it]) => ('ready' in it || isClass(it) || name.includes('.') ? [] : name)),
  );
  if (!hidden) return named;
  if (wrapper && !moreHidden.length && !moreWrappers.length) return named.set(hidden, wrapper);
  throw new UsageError(
    `${file} makes a handler that it does not export, or that middleware hides. Export it, and pass its ready on, as in Object.assign(middy(handler), { ready: handler.ready }).`,
  );
}

function isClass(value: object): boolean {
  return Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}
