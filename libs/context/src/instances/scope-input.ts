import type { Token } from '#conditions';
import { BeanbootError } from '#environment';
import { implicitType } from '../wire/dependencies.js';
import type { Node } from '../wire/node.js';
import { addHiddenNode } from '../wire/hidden-nodes.js';
import { outsideRequest, type Build } from './build.js';

/**
 * Makes a token that needs no definition: `openScope` gives it a value for each request.
 *
 * @example
 * const Tenant = scopeInput<string>('tenant');
 * await using scope = context.openScope([[Tenant, 'acme']]);
 */
export function scopeInput<T>(name: string): Token<T> {
  const input: Token<T> = implicitType(name, (wiring, { isOptional }) => {
    const read: Node['readsRequest'] = (request) => {
      for (const pair of (request ?? outsideRequest(input)).inputs) if (pair[0] === input) return pair[1];
      if (isOptional) return;
      throw new BeanbootError(
        'MISSING_BEAN',
        `This scope has no ${name}. Give it one with openScope([[${name}, value]]).`,
      );
    };
    const provider = (_: unknown, { request }: Build): unknown => read(request);
    return addHiddenNode(wiring, name, { kind: 'internal', provider }, { readsRequest: read });
  });
  return input;
}
