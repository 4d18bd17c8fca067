// Who owns an instance is decided here, and nowhere else.
//
// A singleton is its context's and a request bean is its request's. A prototype goes with the bean or the scope that
// asked for it, and is the caller's if it was taken straight from the context. An object is disposed by the first
// bean that has it, so a factory that merely hands one on does not dispose it, however it came by it.
import { describeError } from '#environment';
import type { Node } from '../wire/node.js';
import type { Build, Home, Request, Wanted } from './build.js';
import type { Held, Owner } from './owner.js';

export function ownerOf({ scope }: Node, home: Home, request: Request | undefined, wanted: Wanted): Owner | undefined {
  if (scope === 'prototype') return wanted.owner;
  return scope === 'singleton' ? home.owner : request;
}

/**
 * A prototype that is asked for through `lazy` is a part of the bean that is being built, if that is who asks. After
 * that it is the current request's, and without one it goes with the holder of the `lazy`.
 */
export function wantedThroughLazy(accessor: Build, request: Request | undefined, singleton: Build | undefined): Wanted {
  const partOf = [singleton, accessor.partOf].find((build) => build?.phase === 'building');
  return partOf ? { owner: partOf.owner, partOf } : { owner: request ?? accessor.owner, partOf: undefined };
}

/** Takes charge of what a build has made, so that it is disposed with its owner, or at once if it is not wanted. */
export function adopt(build: Build, value: unknown): void {
  const { kind, dispose } = build.node.recipe;
  const isClaimed = kind !== 'internal' && canDisposeItself(value) && claim(build, value);
  const disposer = dispose ?? (isClaimed && (kind === 'class' || kind === 'factory') ? disposeItself : undefined);
  if (!disposer) return;

  const held = hold(build, value, disposer, isClaimed);
  const partOf = build.partOf ?? build;
  if (partOf.phase === 'failed') return void (build.owner ?? build.home.owner).discard([held]);
  if (partOf.phase === 'building') (partOf.parts ??= []).push(held);
  build.owner?.keep(held);
}

/** A build is ready, so its parts stay with their owner, or become the caller's. */
export function handOver(build: Build): void {
  if (!build.owner) for (const { value } of build.parts ?? []) release(build.home, value);
  build.parts = undefined;
}

/** Disposes what was made for a build that has failed, or that its caller could not wait for. */
export function abandon(build: Build): Promise<void> | undefined {
  const { parts, owner, home } = build;
  build.phase = 'failed';
  build.parts = undefined;
  // An owner that is closing disposes them with the rest, in order.
  if (parts && (!owner || owner.phase === 'open')) return (owner ?? home.owner).discard(parts);
}

/** `in` does not trip a strict proxy, as reading would. */
function canDisposeItself(value: unknown): value is object {
  const isObject = typeof value === 'object' ? value !== null : typeof value === 'function';
  return isObject && (Symbol.asyncDispose in (value as object) || Symbol.dispose in (value as object));
}

/** Whether the object was still free. What a scope was given stays its giver's. */
function claim({ home, request }: Build, value: object): boolean {
  const { claimed } = home.relatives;
  if (claimed.has(value) || request?.inputs.some(([, input]) => input === value)) return false;
  claimed.add(value);
  return true;
}

/** A pool may lend the same object again. */
function release({ relatives }: Home, value: unknown): void {
  relatives.claimed.delete(value as object);
}

function hold(
  { node, home, owner }: Build,
  value: unknown,
  disposer: (value: never) => unknown,
  isClaimed: boolean,
): Held {
  return {
    node,
    value,
    async dispose() {
      // A value stays its giver's.
      if (isClaimed && node.recipe.kind !== 'value') release(home, value);
      try {
        await home.relatives.ambient.asDisposer(owner ?? home.owner, () => disposer(value as never));
      } catch (cause) {
        return home.safeError('DISPOSE_FAILED', `${node.name} failed to close: ${describeError(cause)}`, cause)
          .problems[0];
      }
    },
  };
}

function disposeItself(value: Partial<Disposable & AsyncDisposable>): unknown {
  return (value[Symbol.asyncDispose] ?? value[Symbol.dispose])?.call(value);
}
