import type { Hono } from 'hono';
import { prop, properties, type Token } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { watchMountedIn, type AppHost } from './route-errors.js';
import type { Route } from './types.js';

export const AppSettings: Token<{ readonly basePath: string }> = properties('http', {
  basePath: prop.string().default('/').describe('Put in front of every route'),
});

/** An app with the `Route` beans. `starts` has where in its list of routes each of them began. */
export async function appWith(
  routes: readonly Route[],
  basePath: string,
  host: AppHost,
): Promise<{ readonly app: Hono; readonly starts: number[] }> {
  const { Hono } = await import('hono').catch(notInstalled);
  const app = new Hono().basePath(basePath);
  watchMountedIn(app, host);
  const starts: number[] = [];
  for (const route of routes) {
    starts.push(app.routes.length);
    await route(app);
  }
  return { app, starts };
}
