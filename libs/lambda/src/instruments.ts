import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtIn, type Token } from '#conditions';
import { CurrentContext, derivedType, isBuildingSingleton, plannerOf, type Context } from '#context';
import { shared } from '#environment';
import { extensions, type Invocation } from './extensions.js';

/** An invocation that is under way. */
export interface Running extends Invocation {
  readonly isCold: boolean;
}

/** Watches an invocation from outside its interceptors and its scope. It must pass on what `next` comes to. */
export type Instrument = <R>(running: Running, next: () => Promise<R>) => Promise<R>;

const byContext = /* @__PURE__ */ shared('instruments', /* @__PURE__ */ new WeakMap<Context, InstrumentList>());

export class InstrumentList {
  /** It is around each record of a batch, as those may run side by side. */
  aroundPart: (<R>(serve: () => Promise<R>) => Promise<R>) | undefined;
  readonly #instruments: Instrument[] = [];
  #storage: AsyncLocalStorage<{ running?: Running }> | undefined;

  constructor(private readonly context: Context) {}

  /** From now on it is around each invocation of the context's handlers, and of its children's. */
  add(instrument: Instrument): void {
    this.#instruments.push(instrument);
    byContext.set(this.context, this);
    Object.assign(extensions, { observe, observePart });
  }

  /** The invocation that the caller is part of. Work that outlives its invocation has none. */
  current(): Running | undefined {
    return this.#storage?.getStore()?.running;
  }

  /** Whether the caller is the factory of a singleton, which an invocation merely happens to have set off. */
  get isForSingleton(): boolean {
    return isBuildingSingleton(this.context);
  }

  around<R>(running: Running, serve: () => Promise<R>): Promise<R> {
    const storage = (this.#storage ??= new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)());
    const from = ([outermost, ...within]: readonly Instrument[]): Promise<R> =>
      outermost ? outermost(running, () => from(within)) : serve();
    const store: { running?: Running } = { running };
    return storage.run(store, from, this.#instruments).finally(() => delete store.running);
  }

  close(): void {
    byContext.delete(this.context);
    this.#storage?.disable();
  }
}

/**
 * How a bean of a starter acts on invocations. An `Interceptor` bean would be there for every function that has the
 * starter's library installed, whereas an instrument is added only once its bean has been built.
 */
export const Instruments: Token<InstrumentList> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ derivedType('instruments', [CurrentContext], (context) => new InstrumentList(context), {
    scope: 'singleton',
    watchesInvocations: true,
    dispose: (list) => list.close(),
  }),
);

function observe<R>(context: Context, invocation: Invocation, isCold: boolean, serve: () => Promise<R>): Promise<R> {
  const list = byContext.get(context);
  const { parent } = plannerOf(context).options;
  const own = list ? () => list.around({ ...invocation, isCold }, serve) : serve;
  return parent ? observe(parent, invocation, isCold, own) : own();
}

function observePart<R>(context: Context, serve: () => Promise<R>): Promise<R> {
  const around = byContext.get(context)?.aroundPart;
  const { parent } = plannerOf(context).options;
  const own = around ? () => around(serve) : serve;
  return parent ? observePart(parent, own) : own();
}
