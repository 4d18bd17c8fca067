import { demand, INSPECTOR, type Container, type ContextOptions, type Demand, type Inspector } from '#context';
import { UNKNOWN } from '#environment';

/** A handler that was made while a module loaded. */
export interface HeldHandler {
  readonly context: Container;
  readonly demand: Demand;
  readonly ready: Promise<void>;
}

/** Watches a module load, and keeps its contexts from building anything. They are planned, so settings can be read. */
export class LoadInspector implements Inspector {
  /** Each context, with the options that it was given. */
  readonly contexts = new Map<Container, ContextOptions>();
  readonly handlers: HeldHandler[] = [];
  /** Whether the module asked for a bean, and so was given a dummy. */
  gaveDummy = false;

  constructor(private readonly adjust: (options: ContextOptions) => ContextOptions) {}

  async watch<T>(load: () => Promise<T>): Promise<T> {
    Reflect.set(globalThis, INSPECTOR, this);
    try {
      return await load();
    } finally {
      Reflect.deleteProperty(globalThis, INSPECTOR);
    }
  }

  adopt(context: Container): void {
    this.contexts.set(context, context.options);
    context.options = this.adjust(context.options);

    const refresh = async (): Promise<void> => void (await context.planned());
    const get = (dependency: never): unknown => {
      this.gaveDummy = true;
      demand(context, 'The module', [dependency]);
      return DUMMY;
    };
    const resolve = async (dependency: never): Promise<unknown> => {
      await refresh();
      return get(dependency);
    };
    Object.assign(context, { refresh, get, resolve, openScope: () => DUMMY });
  }

  holdHandler(context: Container, needs: Demand): Promise<void> {
    const ready = context.planned().then(() => {});
    this.handlers.push({ context, demand: needs, ready });
    return ready;
  }
}

/** Takes any use without complaint, so that a module which only hands a bean on, say to middleware, still loads. */
const DUMMY: unknown = new Proxy(function () {}, {
  get(_, name) {
    if (name === 'then') return undefined;
    if (name === Symbol.iterator) return () => [].values();
    return name === Symbol.toPrimitive || name === 'toJSON' ? () => UNKNOWN : DUMMY;
  },
  apply: () => DUMMY,
  construct: () => DUMMY as object,
});
