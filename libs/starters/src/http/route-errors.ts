import type { ErrorHandler, Hono } from 'hono';
import { maskedIn } from '#context';
import type { Context } from 'beanboot';

/** Hono logs a route's error, or answers with its message. So that, or any `onError` of the user's, gets it masked. */
export function maskErrorsOf(app: Hono, context: Context): void {
  const { onError } = app;
  const setHandler = (handler: ErrorHandler): Hono =>
    onError.call(app, (error, c) => handler(maskedIn(context, error) as Error, c));
  // Hono has no public name for its default.
  setHandler(Reflect.get(app, 'errorHandler'));
  app.onError = setHandler;
}
