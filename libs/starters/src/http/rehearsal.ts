import type { Dependency } from 'beanboot';
import { rehearsal } from 'beanboot/starter-kit';
import { notInstalled } from '../not-installed.js';
import { adapterFor } from './adapter/adapter.js';

const EVENT = {
  version: '2.0',
  rawPath: '/rehearsal/1',
  headers: { 'content-type': 'application/json' },
  body: '{}',
  requestContext: { http: { method: 'POST' } },
};

/** Takes a request through an app of its own. That also loads Node's fetch classes, which is most of the gain. */
export const Rehearsal: Dependency = rehearsal('http', async () => {
  const { Hono } = await import('hono').catch(notInstalled);
  const app = new Hono();
  app.post('/rehearsal/:id', async (c) => c.json({ id: c.req.param('id'), body: await c.req.text() }));
  await adapterFor(app, '/')(EVENT, undefined);
});
