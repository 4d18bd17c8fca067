// Mixes steps, failures, deadlines, overlapping calls and close(), on a clock that the test winds.
import { createContext, token } from 'beanboot';
import { Interceptor, lambdaHandler, sqsHandler } from 'beanboot/lambda';
import { IdempotencyStore, Pipeline } from 'beanboot/starter-kit';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tick } from '@test/failure';
import { memoryStore } from '@test/memory-store';

/** What a step or an interceptor may do with `next`. */
const HABITS = {
  passes: (next) => next(),
  'forgets to return': async (next) => void (await next()),
  'makes a reply of an error': (next) => next().catch(() => ({ statusCode: 500 })),
  retries: (next) => next().catch(next),
  'runs twice at once': (next) => Promise.all([next(), next()]).then(([reply]) => reply),
  'gives up early': (next) => Promise.race([next(), tick(15).then(() => ({ statusCode: 504 }))]),
  'throws afterwards': (next) => next().then(() => Promise.reject(new Error('afterwards'))),
};

const moment = fc.integer({ min: 0, max: 60 });
const rarely = fc.integer({ min: 0, max: 4 }).map((it) => it === 0);
const scenarios = fc.record({
  isBatch: fc.boolean(),
  isIdempotent: fc.boolean(),
  /** Where the writes of a unit are saved. */
  commitsIn: fc.constantFrom('a disposer', 'a step', 'a listener'),
  commitOrder: fc.constantFrom(150, 250, 450),
  layers: fc.array(
    fc.record({
      habit: fc.constantFrom(...Object.keys(HABITS)),
      as: fc.constantFrom('aroundCall', 'aroundUnit', 'interceptor'),
      order: fc.constantFrom(100, 220, 350, 500),
    }),
    { maxLength: 3 },
  ),
  calls: fc.array(
    fc.record({
      at: moment,
      timeout: fc.integer({ min: 10, max: 120 }),
      ids: fc.uniqueArray(fc.constantFrom('a', 'b', 'c', 'd'), { minLength: 1 }),
    }),
    { minLength: 1, maxLength: 4 },
  ),
  runs: fc.array(fc.record({ takes: fc.integer({ min: 0, max: 30 }), throws: rarely, commitThrows: rarely }), {
    minLength: 8,
    maxLength: 8,
  }),
  closeAt: fc.option(moment, { freq: 2 }),
});

/** Gives the ids whose work was saved, those that were acknowledged, and those that are recorded. */
async function play({ isBatch, isIdempotent, commitsIn, commitOrder, layers, calls, runs, closeAt }) {
  const [saved, acknowledged, store] = [new Set(), new Set(), memoryStore()];
  const context = createContext({ env: {}, properties: { 'beanboot.lambda.deadline-margin': 5 } });
  const [Database, Writes] = [token('database'), token('writes')];
  const writesOf = new WeakMap();
  let runCount = 0;

  function commit(writes, database) {
    if (!database.isOpen || writes.some(({ commitThrows }) => commitThrows)) throw new Error('commit');
    for (const { id } of writes) saved.add(id);
  }
  context.bean(IdempotencyStore).value(store);
  context
    .bean(Database)
    .factory(() => ({ isOpen: true }))
    .dispose((database) => (database.isOpen = false));
  context
    .bean(Writes)
    .scope('request')
    .factory([Pipeline, Database], (pipeline, database) => {
      const [writes, unit] = [[], pipeline.current()];
      writesOf.set(unit, writes);
      if (commitsIn === 'a listener') unit.onEnd(({ ok }) => ok && commit(writes, database));
      return { writes, database };
    })
    .dispose(({ writes, database }) => commitsIn === 'a disposer' && commit(writes, database));
  context.bean().factory([Pipeline, Database], (pipeline, database) => {
    for (const { habit, as, order } of layers) {
      if (as === 'aroundCall') pipeline.add({ order, aroundCall: (_, next) => HABITS[habit](next) });
      if (as === 'aroundUnit')
        pipeline.add({ order, aroundUnit: (_, input, next) => HABITS[habit](() => next(input)) });
    }
    if (commitsIn !== 'a step') return;
    const aroundUnit = (unit, input, next) =>
      next(input).then(() => commit(writesOf.get(unit)?.splice(0) ?? [], database));
    pipeline.add({ order: commitOrder, aroundUnit });
  });
  for (const { habit } of layers.filter(({ as }) => as === 'interceptor')) {
    context.bean(Interceptor).value((_, next) => HABITS[habit](next));
  }

  async function work({ messageId: id }, { writes }) {
    const { takes, throws, commitThrows } = runs[runCount++ % runs.length];
    await tick(takes);
    if (throws) throw new Error('work');
    writes.push({ id, commitThrows });
  }
  const idempotency = isIdempotent && { key: ({ messageId }) => messageId };
  const handler = isBatch
    ? sqsHandler(context, [Writes], work, { idempotency, concurrency: 2, reportBatchItemFailures: true, onError() {} })
    : lambdaHandler(context, [Writes], work, { idempotency });
  await handler.ready;

  /** What counts is what was saved by the time of the reply, as Lambda freezes the process then. */
  const unsaved = [];
  const calling = calls.map(async ({ at, timeout, ids }) => {
    await tick(at);
    const deadline = Date.now() + timeout;
    const Records = ids.map((messageId) => ({ messageId }));
    const lambdaContext = { getRemainingTimeInMillis: () => deadline - Date.now() };
    const reply = await handler(isBatch ? { Records } : Records[0], lambdaContext).catch(() => 'threw');
    if (!isBatch || reply === 'threw') return;
    // Lambda takes a reply without a list for success.
    const failed = (reply?.batchItemFailures ?? []).map(({ itemIdentifier }) => itemIdentifier);
    for (const id of ids.filter((it) => !failed.includes(it))) {
      acknowledged.add(id);
      if (!saved.has(id)) unsaved.push(id);
    }
  });
  const closing = tick(closeAt ?? 1000).then(() => context.close().catch(() => {}));
  await vi.runAllTimersAsync();
  await Promise.all([...calling, closing]);
  return {
    saved,
    acknowledged,
    unsaved,
    recorded: [...store.done.keys()].map((key) => JSON.parse(key)),
    taken: store.taken,
  };
}

test('a record is acknowledged, and a key recorded, only if its work was saved, and no key stays taken', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  const quiet = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => (vi.useRealTimers(), quiet.mockRestore()));
  const totals = { acknowledged: 0, recorded: 0 };

  await fc.assert(
    fc.asyncProperty(scenarios, async (scenario) => {
      const { saved, acknowledged, unsaved, recorded, taken } = await play(scenario);
      expect({ unsaved, wronglyRecorded: recorded.filter((id) => !saved.has(id)), taken: [...taken] }).toEqual({
        unsaved: [],
        wronglyRecorded: [],
        taken: [],
      });
      totals.acknowledged += acknowledged.size;
      totals.recorded += recorded.length;
    }),
    { seed: 21, numRuns: Number(process.env.RUNS ?? 1500) },
  );
  // Failing everything would pass the rest.
  expect(Math.min(totals.acknowledged, totals.recorded)).toBeGreaterThan(200);
});
