import { existsSync } from 'node:fs';
import type { Container } from '#context';
import { UsageError } from '../terminal.js';
import { loaderFor } from './load-module.js';

export interface PlanOptions {
  readonly profile?: readonly string[];
  readonly set?: Readonly<Record<string, string>>;
}

const USUAL = ['src/context', 'context'].flatMap((stem) =>
  ['.ts', '.mts', '.js', '.mjs'].map((extension) => stem + extension),
);

export function profilesOf(given: readonly string[] = []): string[] {
  return given
    .flatMap((names) => names.split(','))
    .map((name) => name.trim())
    .filter(Boolean);
}

/** Loads `file` or `file#export`. The result gives a new, planned context for each set of options. */
export async function loadContext(
  target = USUAL.find((file) => existsSync(file)),
): Promise<(options: PlanOptions) => Promise<Container>> {
  if (!target) throw new UsageError('Name the module that exports the context. There is no src/context.ts here.');
  const [file, name] = target.split('#') as [string, string?];
  const exports = await (await loaderFor(file))();
  if (Object.values(exports).some((value) => typeof value === 'function' && Object.hasOwn(value, 'ready'))) {
    throw new UsageError(
      `${file} exports a handler, which starts its context. Name the module that makes the context.`,
    );
  }
  const exported = pick(exports, file, name);
  const context: unknown = typeof exported === 'function' ? await exported() : exported;
  if (!isContext(context)) throw new UsageError(`What ${target} exports is no context, and makes none.`);
  if (context.sealed) {
    throw new UsageError(
      `${file} starts its context as it loads. Make the context in a module of its own, without handlers.`,
    );
  }

  return async ({ profile, set }) => {
    const { options, definitions, imports } = context;
    const copy = new (context.constructor as new (given: typeof options) => Container)({
      ...options,
      properties: {
        ...options.properties,
        ...(profile && { 'beanboot.profiles.active': profilesOf(profile).join(',') }),
        ...set,
      },
    });
    Object.assign(copy, { definitions, imports });
    await copy.planned();
    return copy;
  };
}

function isContext(value: unknown): value is Container {
  return typeof (value as Container | undefined)?.planned === 'function';
}

/** A function is called only if it is named, the default export or the only one, since calling others may do harm. */
function pick(exports: Record<string, unknown>, file: string, name: string | undefined): unknown {
  if (name) return exports[name];
  const namesOf = (test: (value: unknown) => boolean): string[] =>
    Object.keys(exports).filter((key) => test(exports[key]));
  const isMaker = (value: unknown): boolean =>
    typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false;
  const [names = []] = [namesOf(isContext), namesOf(isMaker)].filter((list) => list.length);
  const chosen = names.length === 1 ? names[0] : names.find((key) => key === 'default' || key === 'context');
  if (!chosen)
    throw new UsageError(
      `${file} does not export exactly one context, or one function that makes it. Name it as ${file}#name.`,
    );
  return exports[chosen];
}
