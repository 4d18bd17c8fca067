import { aboutElement, invalidValue, limitExceeded } from '../errors.js';
import type { AwsError } from '../transport/aws-error.js';
import type { Action } from './actions.js';
import { conditionFailed, whyRefused } from './condition-failed.js';
import { identityOf } from './keys.js';
import type { Site } from './site.js';
import { sizeOf } from './sizes.js';
import type { Staged } from './types.js';

/** What is behind `Staged`. */
interface Part {
  readonly site: Site;
  readonly action: Promise<Action>;
}

const MAX_ACTIONS = 100;
const MAX_BYTES = 4 * 2 ** 20;

/** It takes the values as they are now. What is wrong with them is for `transactWrite` to tell. */
export function stage(site: Site, act: () => Action | Promise<Action>): Staged {
  const action = (async () => act())();
  action.catch(() => {});
  return { site, action } satisfies Part as unknown as Staged;
}

/**
 * Makes all these writes or none, also across tables. A retry never repeats them. If a condition fails, the error is
 * `CONDITION_FAILED`, and its `positions` say which writes those were.
 *
 * @example
 * await transactWrite(orders.staged.put(order), stock.staged.update({ sku }, { add: { units: -1 } }));
 */
export async function transactWrite(...writes: readonly Staged[]): Promise<void> {
  if (writes.length > MAX_ACTIONS)
    throw limitExceeded(`This transaction has ${writes.length} writes, and DynamoDB allows ${MAX_ACTIONS}. Split it.`);
  const parts = writes as unknown as readonly Part[];
  const actions: (readonly [Action, Site])[] = [];
  for (const [at, part] of parts.entries()) {
    if (!part?.action)
      throw invalidValue(
        `Argument ${at + 1} of transactWrite() is no staged write. Make one as in orders.staged.put(order), and spread a list.`,
      );
    try {
      actions.push([await part.action, part.site]);
    } catch (error) {
      throw aboutElement(at, error);
    }
  }
  checkLimits(actions);

  const request = {
    TransactItems: actions.map(([{ kind, request }]) => ({ [kind]: request })),
    ClientRequestToken: process.getBuiltinModule('crypto').randomUUID(),
  };
  await parts[0]?.site.client
    .call('TransactWriteItems', request)
    .catch((error) => Promise.reject(explained(error, actions)));
}

function checkLimits(actions: readonly (readonly [Action, Site])[]): void {
  const seen = new Set<string>();
  for (const [{ values }, { name, key, label }] of actions) {
    const identity = name + identityOf(values, key);
    if (seen.has(identity))
      throw invalidValue(
        `This transaction names one item of ${label} twice, which DynamoDB refuses. Make one write of the two.`,
      );
    seen.add(identity);
  }
  const bytes = actions.reduce((sum, [{ values }]) => sum + sizeOf(values), 0);
  if (bytes > MAX_BYTES)
    throw limitExceeded(`This transaction has ${bytes} bytes, and DynamoDB allows ${MAX_BYTES}. Split it.`);
}

function explained(
  error: AwsError & { readonly CancellationReasons?: readonly { readonly Code?: string }[] },
  actions: readonly (readonly [Action, Site])[],
): Error {
  const unmet = [...actions.entries()].filter(
    ([at]) => error.CancellationReasons?.[at]?.Code === 'ConditionalCheckFailed',
  );
  if (!unmet.length) return error;
  const lines = unmet.map(
    ([at, [action, { label }]]) => `Write ${at + 1} of ${actions.length}: ${whyRefused(action, label)}`,
  );
  return conditionFailed(['The transaction has written nothing.', ...lines].join('\n  '), error, {
    positions: unmet.map(([at]) => at),
  });
}
