import type { Context } from '#context';
import { BeanbootError, isStackOverflow } from '#environment';
import { ORDER, type Call, type Result, type Step } from '../pipeline/types.js';
import type { UnitOfWork } from '../pipeline/unit.js';
import { keyOf, type Delivery } from './idempotency-key.js';
import { IdempotencyStore, type IdempotencyClaim, type IdempotencyKey } from './idempotency-store.js';
import { keepable, replyFrom } from './kept-replies.js';

/** Has a handler do the work for each key once. `T` is what its function gets. */
export interface IdempotencyOptions<T> {
  /** What tells one piece of work from another. The default is a record's id, or else the whole event. */
  readonly key?: (input: T) => object | string | number | bigint | boolean | null | undefined;
  /** Put in front of each key. The default is the Lambda function's name, so give functions that share their work the same. */
  readonly keyPrefix?: string;
}

/** A key that a unit has asked for. Its attempts share it, or a second one would find the key taken by the first. */
interface Hold {
  readonly claim: Promise<IdempotencyClaim>;
  running: number;
  reply?: string;
}

/** The step for one unit. `identity` is the key unless the options give one: a record's id, or the event as it came. */
export function idempotencyStep(
  context: Context,
  options: IdempotencyOptions<never>,
  handler: object,
  identity: unknown,
): Step {
  const holds = new Map<string, Hold>();
  /** That of the last attempt, if it has passed. */
  let passed: Hold | undefined;
  let attempts = 0;

  function holdFor(key: IdempotencyKey, id: string, store: IdempotencyStore, call: Call): Hold {
    const hold = holds.get(id) ?? { claim: Promise.resolve(store.claim(key, call)).catch(refuseIfTooDeep), running: 0 };
    holds.set(id, hold);
    return hold;
  }

  async function aroundUnit(
    unit: UnitOfWork,
    input: unknown,
    next: (input: unknown) => Promise<unknown>,
  ): Promise<unknown> {
    const store = context.get(IdempotencyStore);
    if (store.isOff) return next(input);
    const call = unit.call as Call;
    if (call.isDurable) throw durable();

    const attempt = ++attempts;
    passed = undefined;
    if (attempt === 1) unit.afterListeners((result) => conclude(unit, result));
    const origin: Delivery['origin'] = options.key ? 'function' : unit.kind === 'record' ? 'record' : 'event';
    const given = options.key ? await options.key(input as never) : identity;
    let key: IdempotencyKey;
    let id: string;
    try {
      key = keyOf({ key: given, origin, handler, keyPrefix: options.keyPrefix, call }, store);
      id = JSON.stringify(key);
    } catch (error) {
      refuseIfTooDeep(error);
    }
    const hold = holdFor(key, id, store, call);

    hold.running++;
    try {
      const claim = await hold.claim;
      if (claim.isDone) return replyFrom(claim.reply);
      const reply = await next(input);
      if (attempt === attempts)
        passed = Object.assign(hold, { reply: unit.kind === 'record' ? undefined : keepable(reply) });
      return reply;
    } catch (error) {
      if (hold.running === 1 && hold !== passed && holds.delete(id)) await release(hold);
      throw error;
    } finally {
      hold.running--;
    }
  }

  /** Work that nobody has waited for keeps its key until it is over, as a retry would otherwise run beside it. */
  async function conclude(unit: UnitOfWork, result: Result): Promise<void> {
    if (!unit.chain.isRunning) return settleHolds(result);
    unit
      .settled()
      .then(settleHolds)
      .catch((error) => unit.reporter.logError(error, 'Late work could not be recorded as done'));
  }

  async function settleHolds({ ok }: Result): Promise<void> {
    const done = ok ? passed : undefined;
    const others = [...holds.values()].filter((hold) => hold !== done);
    holds.clear();
    await Promise.all(others.map(release));
    const claim = await done?.claim;
    if (claim && !claim.isDone) await claim.record(done?.reply);
  }

  /** The work's own error is the one to tell. A key that cannot be freed runs out at the deadline. */
  async function release(hold: Hold): Promise<void> {
    const claim = await hold.claim.catch(() => undefined);
    if (claim && !claim.isDone) await claim.release().catch(() => {});
  }

  return { order: ORDER.idempotency, aroundUnit };
}

/** It throws any other error as it is. */
function refuseIfTooDeep(error: unknown): never {
  if (!isStackOverflow(error)) throw error;
  throw new BeanbootError(
    'LIMIT_EXCEEDED',
    'The idempotency key nests too deeply to be hashed. Give idempotency a key function that picks a field, or correct the sender.',
  );
}

function durable(): BeanbootError {
  return new BeanbootError(
    'INVALID_DEFINITION',
    'A durable function is replayed, and would find its own key taken. Remove the idempotency option, and start each execution under a name of its own, which Lambda runs once.',
  );
}
