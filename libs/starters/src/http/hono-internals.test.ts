import { Hono } from 'hono';
import { expect, test } from 'vitest';
import { errorHandlerOf, isDefaultErrorHandler } from './hono-internals.js';

test('an app has the handler that onError was given', () => {
  const handler = (_, c) => c.text('own');
  const app = new Hono().onError(handler);
  expect(errorHandlerOf(app)).toBe(handler);
  expect(isDefaultErrorHandler(handler, app)).toBe(false);
});

test('the default is told in a plain app, under a base path, and in a subclass that needs arguments', () => {
  class Own extends Hono {
    constructor({ strict }) {
      super({ strict });
    }
  }
  for (const app of [new Hono(), new Hono().basePath('/v1'), new Own({})]) {
    expect(isDefaultErrorHandler(errorHandlerOf(app), app)).toBe(true);
  }
});
