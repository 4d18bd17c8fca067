import { Metrics as Library } from '@aws-lambda-powertools/metrics';
import { createContext, lazy, token } from 'beanboot';
import { lambdaHandler, sqsHandler } from 'beanboot/lambda';
import { Metrics, powertoolsMetricsAutoConfiguration } from 'beanboot/starters/powertools';
import { invoke } from 'beanboot/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gate } from '@test/failure';
import { jsonOutput } from '@test/output';

function contextWith(options) {
  const env = { POWERTOOLS_METRICS_NAMESPACE: 'Shop', POWERTOOLS_SERVICE_NAME: 'orders' };
  const context = createContext({ env, ...options }).import(powertoolsMetricsAutoConfiguration);
  onTestFinished(() => context.close());
  return context;
}

const counting = (context) =>
  lambdaHandler(context, [Metrics], (count, metrics) => void metrics.addMetric('Sold', 'Count', count));

test('metrics are published when an invocation ends, after one cold start', async () => {
  const lines = jsonOutput();
  const handler = counting(contextWith());
  await invoke(handler, 1);
  await invoke(handler, 2);
  expect(lines()).toMatchObject([
    { ColdStart: 1, function_name: 'local-function', service: 'orders' },
    { Sold: 1, service: 'orders', _aws: { CloudWatchMetrics: [{ Namespace: 'Shop' }] } },
    { Sold: 2 },
  ]);
});

test("the bean is Powertools' own kind of object", async () => {
  expect(await contextWith().resolve(Metrics)).toBeInstanceOf(Library);
});

test('they are published after a throw too', async () => {
  const lines = jsonOutput();
  const handler = lambdaHandler(contextWith(), [Metrics], (_, metrics) => {
    metrics.addMetric('Tried', 'Count', 1);
    throw new Error('no');
  });
  await expect(invoke(handler, {})).rejects.toThrow('no');
  expect(lines().at(-1)).toMatchObject({ Tried: 1 });
});

test('invocations that overlap in one singleton keep their dimensions and values apart', async () => {
  const lines = jsonOutput();
  const context = contextWith();
  const Till = token('till');
  const both = gate();
  context.bean(Till).factory([Metrics], (metrics) => {
    const kept = metrics.setDefaultDimensions({ stage: 'prod' });
    return async ({ tenant, count }) => {
      kept.addDimension('tenant', tenant);
      if (tenant === 'b') both.open();
      await both.promise;
      kept.addMetric('Sold', 'Count', count);
    };
  });
  const handler = lambdaHandler(context, [Till], (event, sell) => sell(event));
  await Promise.all([invoke(handler, { tenant: 'a', count: 1 }), invoke(handler, { tenant: 'b', count: 2 })]);
  expect(
    lines()
      .filter((it) => it.Sold)
      .sort((a, b) => a.Sold - b.Sold),
  ).toMatchObject([
    { tenant: 'a', Sold: 1, stage: 'prod' },
    { tenant: 'b', Sold: 2, stage: 'prod' },
  ]);
});

test('a batch publishes once, with what the disposers of its records add', async () => {
  const lines = jsonOutput();
  const context = contextWith();
  const Unit = token('unit');
  context
    .bean(Unit)
    .scope('request')
    .factory([Metrics], (metrics) => ({ metrics }))
    .dispose(({ metrics }) => metrics.addMetric('Done', 'Count', 1));
  await invoke(
    sqsHandler(context, [Unit], () => {}),
    { Records: [{ messageId: 'a' }, { messageId: 'b' }] },
  );
  expect(lines()).toMatchObject([{ ColdStart: 1 }, { Done: [1, 1] }]);
});

test('outside an invocation, a metric is published at once', async () => {
  const lines = jsonOutput();
  (await contextWith().resolve(Metrics)).addMetric('Loaded', 'Count', 1);
  await undefined;
  expect(lines()).toMatchObject([{ Loaded: 1 }]);
});

test("a handler of a child context publishes its parent's metrics", async () => {
  const lines = jsonOutput();
  await invoke(counting(createContext({ parent: contextWith() })), 3);
  expect(lines()).toMatchObject([{ ColdStart: 1 }, { Sold: 3 }]);
});

test('a bean of your own is published too, also where it is used directly', async () => {
  const lines = jsonOutput();
  const context = contextWith();
  const own = new Library({ namespace: 'Own' });
  context.bean(Metrics).value(own);
  await invoke(
    lambdaHandler(context, [], () => void own.addMetric('Direct', 'Count', 1)),
    {},
  );
  expect(lines()).toMatchObject([{ ColdStart: 1 }, { Direct: 1, _aws: { CloudWatchMetrics: [{ Namespace: 'Own' }] } }]);
});

test('a double is left as it is', async () => {
  const context = contextWith();
  const addMetric = vi.fn();
  context.override(Metrics).value({ addMetric });
  await invoke(counting(context), 5);
  expect(addMetric).toHaveBeenCalledWith('Sold', 'Count', 5);
});

test('keys in a config file work as the variables do', async () => {
  const lines = jsonOutput();
  const metrics = { namespace: 'Filed', 'function-name': 'f', 'default-dimensions': { team: 'tea' } };
  await invoke(counting(contextWith({ env: {}, properties: { powertools: { 'service-name': 's', metrics } } })), 1);
  expect(lines()[0]).toMatchObject({
    service: 's',
    function_name: 'f',
    team: 'tea',
    _aws: { CloudWatchMetrics: [{ Namespace: 'Filed' }] },
  });
});

test('powertools.metrics.disabled silences them all', async () => {
  const lines = jsonOutput();
  await invoke(counting(contextWith({ properties: { 'powertools.metrics.disabled': true } })), 1);
  expect(lines()).toEqual([]);
});

test('a function that does not inject them is untouched, whatever its variables say', async () => {
  const lines = jsonOutput();
  const context = contextWith({ env: { POWERTOOLS_METRICS_DISABLED: 'perhaps' } });
  expect(
    await invoke(
      lambdaHandler(context, [], () => 'fine'),
      {},
    ),
  ).toBe('fine');
  expect(lines()).toEqual([]);
});

test('a bad setting is a fault of the plan for a function that does inject them', async () => {
  const context = contextWith({ env: { POWERTOOLS_METRICS_DISABLED: 'perhaps' } });
  await counting(context).ready.catch(() => {});
  expect((await context.report()).problems).toMatchObject([{ code: 'INVALID_PROPERTY' }]);
});

test('default dimensions last if a singleton sets them that the first invocation builds', async () => {
  const lines = jsonOutput();
  const context = contextWith();
  const Till = token('till');
  context
    .bean(Till)
    .lazy()
    .factory([Metrics], (metrics) => (metrics.setDefaultDimensions({ till: 'one' }), metrics));
  const handler = lambdaHandler(
    context,
    [lazy(Till)],
    (count, till) => void till.get().addMetric('Sold', 'Count', count),
  );
  await invoke(handler, 1);
  await invoke(handler, 2);
  expect(lines()).toMatchObject([{ ColdStart: 1 }, { Sold: 1, till: 'one' }, { Sold: 2, till: 'one' }]);
});

test("a subclass's fields and methods work, private ones too", async () => {
  class ShopMetrics extends Library {
    #count = 0;
    unit = 'Count';
    next() {
      return ++this.#count;
    }
    sold() {
      this.addMetric('Sold', this.unit, this.next());
    }
  }
  const lines = jsonOutput();
  const context = contextWith();
  context.bean(Metrics).factory(() => new ShopMetrics({ namespace: 'Shop' }));
  const handler = lambdaHandler(context, [Metrics], (_, metrics) => metrics.sold());
  await Promise.all([invoke(handler, {}), invoke(handler, {})]);
  expect(lines()).toMatchObject([{ ColdStart: 1 }, { Sold: 1 }, { Sold: 2 }]);
});

test('the cold start is counted even if they are reached only through lazy', async () => {
  const lines = jsonOutput();
  const handler = lambdaHandler(
    contextWith(),
    [lazy(Metrics)],
    (_, metrics) => void metrics.get().addMetric('Sold', 'Count', 1),
  );
  await invoke(handler, {});
  expect(lines()).toMatchObject([{ ColdStart: 1 }, { Sold: 1 }]);
});

test("late work's metric is published at once, and its dimension reaches no later invocation", async () => {
  const lines = jsonOutput();
  const goOn = gate();
  const handler = lambdaHandler(contextWith(), [Metrics], (count, metrics) => {
    if (count) return void metrics.addMetric('Sold', 'Count', count);
    void goOn.promise.then(() => metrics.setDefaultDimensions({ tenant: 'a' }).addMetric('Late', 'Count', 1));
  });
  await invoke(handler, 0);
  goOn.open();
  await vi.waitFor(() => expect(lines().at(-1)).toMatchObject({ Late: 1, tenant: 'a' }));
  await invoke(handler, 2);
  expect(lines().at(-1)).toMatchObject({ Sold: 2 });
  expect(lines().at(-1)).not.toHaveProperty('tenant');
});

test('a class that is mocked as a whole is left as it is', async () => {
  const context = contextWith();
  const mock = new (vi.mockObject({ Library }).Library)();
  context.override(Metrics).value(mock);
  await invoke(counting(context), 5);
  expect(mock.addMetric).toHaveBeenCalledExactlyOnceWith('Sold', 'Count', 5);
});

test.each([
  { what: 'a dimension without a metric', leave: (metrics) => metrics.addDimension('left', 'over') },
  { what: 'metadata without a metric', leave: (metrics) => metrics.addMetadata('left', 'over') },
  {
    what: 'a default dimension',
    leave: (metrics) => metrics.setDefaultDimensions({ left: 'over' }).addMetric('A', 'Count', 1),
  },
])('$what does not reach the next invocation', async ({ leave }) => {
  const lines = jsonOutput();
  const handler = lambdaHandler(contextWith(), [Metrics], (use, metrics) => void use(metrics));
  for (const use of [leave, (metrics) => metrics.addMetric('Sold', 'Count', 1)]) await invoke(handler, use);
  expect(lines().at(-1)).toMatchObject({ Sold: 1 });
  expect(lines().at(-1)).not.toHaveProperty('left');
});

test.each(['the bean', 'an instance of your own'])(
  'a default dimension set on %s between invocations counts',
  async (on) => {
    const lines = jsonOutput();
    const context = contextWith();
    const own = on !== 'the bean' && new Library({ namespace: 'Own' });
    if (own) context.bean(Metrics).value(own);
    const handler = counting(context);
    await invoke(handler, 1);
    (own || context.get(Metrics)).setDefaultDimensions({ stage: 'prod' });
    await invoke(handler, 2);
    expect(lines().at(-1)).toMatchObject({ Sold: 2, stage: 'prod' });
  },
);

test("a secret is masked in metadata and dimensions, and a metric's value never is", async () => {
  const lines = jsonOutput();
  const sources = [{ name: 'vault', secret: true, load: () => ({ token: 'tok-9f8e7d6c', pin: '4711' }) }];
  const context = createContext({ env: { POWERTOOLS_SERVICE_NAME: 'shop' }, sources }).import(
    powertoolsMetricsAutoConfiguration,
  );
  const handler = lambdaHandler(context, [Metrics], (_, metrics) => {
    metrics.addMetadata('url', '/hooks/tok-9f8e7d6c');
    metrics.addDimension('caller', 'tok-9f8e7d6c');
    metrics.addMetric('Sold', 'Count', 4711);
  });
  await invoke(handler, {});
  expect(lines().at(-1)).toMatchObject({ url: '/hooks/******', caller: '******', Sold: 4711 });
});
