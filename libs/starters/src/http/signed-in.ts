import type { MiddlewareHandler } from 'hono';
import { BeanbootError } from 'beanboot';
import type { OutputOf, Schema } from '../standard-schema.js';
import { WARN_ONCE } from './adapter/adapter.js';

const NO_CLAIMS =
  'signedIn() has answered 401, as no authorizer gave any claims. Put a JWT, Cognito or Lambda authorizer in front of this route. A token in a header is not read.';

/**
 * Middleware that gives a route `c.var.caller`: the claims that the gateway's authorizer has verified, as the schema gives
 * them. Without claims that fit, the reply is 401.
 *
 * @example
 * app.get('/me', signedIn(z.object({ sub: z.string() })), (c) => c.text(c.var.caller.sub));
 */
export function signedIn<S extends Schema | undefined = undefined>(
  ...schema: [schema?: S]
): MiddlewareHandler<{ Variables: { caller: OutputOf<S, Record<string, unknown>> } }>;
export function signedIn(...given: [schema?: Schema]): MiddlewareHandler {
  const [schema] = given;
  // One that is undefined would let in every caller that it was meant to refuse.
  if (given.length && typeof schema?.['~standard']?.validate !== 'function')
    throw new BeanbootError(
      'INVALID_DEFINITION',
      'signedIn takes a Standard Schema, or nothing. Write signedIn(Claims), with the call.',
    );

  const said = new Set<string>();
  const sayOnce = (text: string): unknown => said.has(text) || (said.add(text) && console.warn(`beanboot: ${text}`));

  return async (c, next) => {
    const claims = claimsIn(c.env?.requestContext?.authorizer);
    const result = claims && (schema ? await schema['~standard'].validate(claims) : { value: claims });
    if (result && !result.issues) {
      c.set('caller', result.value);
      return next();
    }
    const names = result?.issues.map(({ path: [first = 'all'] = [] }) =>
      String(typeof first === 'object' ? first.key : first),
    );
    const refused = [...new Set(names)].sort().slice(0, 5).join(', ');
    (c.env?.[WARN_ONCE] ?? sayOnce)(
      names ? `signedIn() has answered 401, as its schema refuses these claims: ${refused}.` : NO_CLAIMS,
    );
    return c.text('Unauthorized', 401, { 'www-authenticate': 'Bearer' });
  };
}

/** An HTTP API has them by the kind of authorizer. A REST API's Lambda authorizer has its context beside `principalId`. */
function claimsIn(authorizer: Record<string, Record<string, unknown> | undefined> | undefined): object | undefined {
  const { jwt, lambda, claims, principalId } = authorizer ?? {};
  const found: unknown = principalId === undefined ? (jwt?.claims ?? lambda ?? claims) : authorizer;
  return typeof found === 'object' && found && Object.keys(found).length ? found : undefined;
}
