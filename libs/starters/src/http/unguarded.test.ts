import { all, createContext } from 'beanboot';
import { HttpApp, httpAutoConfiguration, httpHandler, Route } from 'beanboot/starters/http';
import { Hono } from 'hono';
import { bearerAuth } from 'hono/bearer-auth';
import { expect, test } from 'vitest';
import { warnings } from '@test/warnings';

const ok = (c) => c.text('ok');
const guard = bearerAuth({ token: 'a' });
const orders = (app) => app.get('/orders/:id', ok);

async function warningsOf(define) {
  const warned = warnings();
  await using context = createContext({ env: {} }).import(httpAutoConfiguration);
  define(context);
  await httpHandler(context).ready;
  return warned();
}
const withRoutes = (routes) => warningsOf((context) => routes.forEach((route) => context.bean(Route).value(route)));

test.each([
  { what: 'for every path', routes: [orders, (app) => app.use(guard)] },
  { what: 'for a prefix', routes: [orders, (app) => app.use('/orders/*', guard)] },
  { what: 'for the same route', routes: [orders, (app) => app.get('/orders/:other', guard)] },
  { what: 'with routes of its own', routes: [orders, (app) => app.use(guard).get('/stock', ok)] },
  {
    what: 'for a prefix, between two routes',
    routes: [(app) => orders(app).use('/orders/*', guard).get('/orders/a/b', ok)],
  },
  { what: 'before a fallback', routes: [(app) => orders(app).use(guard).all('*', ok)] },
  { what: 'for a part of what the route takes', routes: [orders, (app) => app.use('/orders/secret/*', guard)] },
  { what: 'at the end of the same bean', routes: [(app) => orders(app).use(guard)] },
  {
    what: 'in a mounted app with an onError',
    routes: [orders, (app) => app.route('/', new Hono().use(guard).onError(ok))],
  },
])('middleware $what that comes too late is warned of at the start', async ({ routes }) => {
  expect(await withRoutes(routes)).toEqual([expect.stringMatching(/never runs for GET \/orders\/:id,.*\.order\(-1\)/)]);
});

test.each([
  { what: 'comes first', routes: [(app) => app.use(guard), orders] },
  { what: 'is for other paths', routes: [orders, (app) => app.use('/admin/*', guard).get('/admin/a', ok)] },
  { what: 'is for paths that begin otherwise', routes: [orders, (app) => app.use('/admin*', guard)] },
  {
    what: 'has a pattern that does not fit',
    routes: [(app) => app.get('/orders/new', ok), (app) => app.use('/orders/:id{[0-9]+}', guard)],
  },
  { what: 'belongs to a fallback', routes: [orders, (app) => app.get('*', guard, ok)] },
  { what: 'is for another method', routes: [orders, (app) => app.post('/orders/:id', guard, ok)] },
  {
    what: 'is of one route whose parameter merely fits',
    routes: [(app) => app.get('/orders/new', ok), (app) => app.get('/orders/:id', guard, ok)],
  },
  { what: 'follows public routes in one bean', routes: [(app) => orders(app.get('/health', ok).use(guard))] },
  { what: 'has been added in time too', routes: [(app) => orders(app.use(guard)), (app) => app.use(guard)] },
])('middleware that $what is not', async ({ routes }) => {
  expect(await withRoutes(routes)).toEqual([]);
});

test('an own app that leaves the Route beans out is warned of, and one that injects them is not', async () => {
  const withOwn = (dependencies) =>
    warningsOf((context) => {
      context.bean(Route).value(orders);
      context.bean(HttpApp).factory(dependencies, () => new Hono());
    });
  expect(await withOwn([all(Route)])).toEqual([]);
  expect(await withOwn([])).toEqual([expect.stringContaining('Inject all(Route)')]);
});

test('in an own app, late middleware of a Route bean is warned of too', async () => {
  const warned = await warningsOf((context) => {
    for (const route of [orders, (app) => app.use(guard), (app) => app.get('/stock', ok)])
      context.bean(Route).value(route);
    context.bean(HttpApp).factory([all(Route)], (routes) => routes.reduce((app, route) => route(app), new Hono()));
  });
  expect(warned).toEqual([expect.stringContaining('never runs for GET /orders/:id,')]);
});
