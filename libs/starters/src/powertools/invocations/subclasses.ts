// A subclass reaches the library's methods through `this` and through `super`. Only a prototype between the two
// classes meets both. It does nothing for the instances that are no beans.

export type Method = (...args: unknown[]) => unknown;

/** One context's way to its copies. */
export interface Router {
  isInUnit(): boolean;
  forward(method: Method, name: PropertyKey, args: unknown[]): unknown;
}

interface Routing {
  /** Latest first. An instance that a module makes once may be a bean of many contexts, as it is in tests. */
  readonly routers: Router[];
  /** Whether the library's own code is running on it, whose calls of other methods must stay there. */
  isSuspended: boolean;
}

/** Registered symbols, since the other module format may meet the same instance or class. */
const ROUTING = Symbol.for('beanboot.routing');
const ROUTES = Symbol.for('beanboot.routes library calls');

const routingOf = (instance: object): Routing | undefined => Reflect.get(Object(instance), ROUTING);

/** From now on, what an instance of a subclass asks of the library's methods goes to `router`. */
export function routeLibraryCalls(instance: object, library: object, router: Router): void {
  if (!routingOf(instance)) Object.defineProperty(instance, ROUTING, { value: { routers: [], isSuspended: false } });
  routingOf(instance)?.routers.unshift(router);
  if (ROUTES in instance) return;

  let subclass = instance;
  while (Object.getPrototypeOf(subclass) !== library) subclass = Object.getPrototypeOf(subclass);
  Object.setPrototypeOf(subclass, routesTo(library));
}

export function withoutRouting<T>(instance: object, work: () => T): T {
  const routing = routingOf(instance);
  if (!routing || routing.isSuspended) return work();
  routing.isSuspended = true;
  try {
    return work();
  } finally {
    routing.isSuspended = false;
  }
}

function routesTo(library: object): object {
  const routes = Object.create(library, { [ROUTES]: { value: true } });
  for (const name of Reflect.ownKeys(library)) {
    if (name === 'constructor' || typeof Object.getOwnPropertyDescriptor(library, name)?.value !== 'function') continue;
    const value = function (this: object, ...args: unknown[]): unknown {
      const method: Method = Reflect.get(library, name);
      const routing = routingOf(this);
      if (!routing || routing.isSuspended) return method.apply(this, args);
      const router = routing.routers.find((it) => it.isInUnit()) ?? routing.routers[0];
      return router?.forward(method, name, args);
    };
    Object.defineProperty(routes, name, { value, writable: true, configurable: true });
  }
  return routes;
}
