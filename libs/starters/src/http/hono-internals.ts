// What beanboot needs of Hono that has no public name. A test fails if Hono changes it.
import type { ErrorHandler, Hono } from 'hono';

/** What `onError` was last given, or else Hono's default. A test's double has none. */
export function errorHandlerOf(app: object): ErrorHandler | undefined {
  return Reflect.get(app, 'errorHandler');
}

/** All apps of one copy of Hono share the default, so a blank one of the class that this app is built on has it. */
export function isDefaultErrorHandler(handler: ErrorHandler, app: Hono): boolean {
  const classes: (new () => object)[] = [];
  for (let type = app.constructor; type?.prototype; type = Object.getPrototypeOf(type)) classes.unshift(type as never);
  for (const Type of classes) {
    const ofBlank = errorHandlerOf(new Type());
    if (ofBlank) return ofBlank === handler;
  }
  return false;
}
