import type { Hono } from 'hono';
import type { Lazy } from 'beanboot';
import type { Pipeline } from 'beanboot/starter-kit';
import { inRequestUnit } from './request-unit.js';

/** Gives each call of `app.request()` a unit of work, as a request from outside has, unless a scope is open already. */
export function scopeDirectRequests(app: Hono, pipeline: Pipeline, scopeInput: Lazy<unknown>): void {
  const { request } = app;
  if (typeof request !== 'function') return;

  app.request = (input, init, ...rest) => {
    if (isInScope(scopeInput)) return request(input, init, ...rest);
    return new Promise<Response>((resolve, reject) => {
      let hasBegun = false;
      let hasReplied = false;
      inRequestUnit(pipeline, async (respond) => {
        hasBegun = true;
        // A step may try it again, and a body can be read only once.
        const answer = await respond(requestOf(input, init), (given) =>
          request(given.body ? given.clone() : given, undefined, ...rest),
        );
        const { response, sent } = relayed(answer);
        // A body that is streamed keeps the scope open, and its reader must not wait for that.
        if (!(await isWithinThisTurn(sent))) {
          hasReplied = true;
          resolve(response);
          await sent;
        }
        return response;
      }).then(resolve, (error) => {
        // An app outlives its context, and has no scopes to give then.
        if (!hasBegun) resolve((async () => request(input, init, ...rest))());
        else if (hasReplied) pipeline.logError(error);
        else reject(error);
      });
    });
  };
}

/** An input can be asked for only inside a scope. */
function isInScope(input: Lazy<unknown>): boolean {
  try {
    input.get();
    return true;
  } catch {
    return false;
  }
}

/** As Hono reads the arguments of `request()`. */
function requestOf(input: string | URL | Request, init: RequestInit | undefined): Request {
  if (input instanceof Request) return init ? new Request(input, init) : input;
  const text = String(input);
  return new Request(/^https?:\/\//.test(text) ? text : `http://localhost/${text.replace(/^\//, '')}`, init);
}

/** The same response, and a promise of the end of its body. A few chunks are read ahead, so a plain one ends unread. */
function relayed(response: Response): { readonly response: Response; readonly sent: Promise<unknown> } {
  if (!response?.body || response.body.locked) return { response, sent: Promise.resolve() };
  const { readable, writable } = new TransformStream(undefined, undefined, { highWaterMark: 16 });
  // The reader hears of any error.
  const sent = response.body.pipeTo(writable).catch(() => {});
  return { response: new Response(readable, response), sent };
}

function isWithinThisTurn(promise: Promise<unknown>): Promise<boolean> {
  return Promise.race([promise.then(() => true), process.getBuiltinModule('timers/promises').setImmediate(false)]);
}
