import type { Hono } from 'hono';
import type { Logger } from 'pino';
import * as v from 'valibot';
import { OrderRequest } from './order.js';
import { RefusedOrder, type Orders } from './orders.js';

const Body = v.pipe(v.string(), v.parseJson(undefined, 'Send a JSON object'), OrderRequest);

export function orderRoutes(orders: Orders, logger: Logger): (app: Hono) => void {
  return (app) => {
    app.post('/orders', async (c) => {
      const { success, output, issues } = v.safeParse(Body, await c.req.text());
      if (!success)
        throw new RefusedOrder(issues.map((it) => `${v.getDotPath(it) ?? 'body'}: ${it.message}`).join('; '));
      const order = await orders.place(output, crypto.randomUUID());
      return c.json(order, 201, { location: `/orders/${order.id}` });
    });

    app.get('/orders/:id', async (c) => {
      const order = await orders.find(c.req.param('id'));
      return order ? c.json(order) : c.json({ error: 'There is no such order' }, 404);
    });

    app.notFound((c) => c.json({ error: 'Try POST /orders or GET /orders/{id}' }, 404));

    app.onError((error, c) => {
      if (error instanceof RefusedOrder) return c.json({ error: error.message }, error.status);
      logger.error({ err: error }, 'request failed');
      return c.json({ error: 'Something went wrong' }, 500);
    });
  };
}
