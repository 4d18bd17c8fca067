import * as beanboot from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { expect, test, vi } from 'vitest';
import { failureOf } from '@test/failure';

const {
  advice,
  all,
  applicationEvent,
  configuration,
  createContext,
  LifecycleListener,
  processBeans,
  processDefinitions,
  token,
} = beanboot;
const [A, B, Tracer] = ['a', 'b', 'tracer'].map(token);

test('definition processors add, change and remove definitions in order, before the decisions', () =>
  contextRunner()
    .withBeans((c) => {
      c.bean(A).onMissing().value('default');
      c.bean(B).named('old').value('old');
      c.bean(B)
        .named('kept')
        .factory(() => 'kept');
    })
    .withImports(
      processDefinitions((registry) => registry.definitions(A).at(-1).edit().value('changed'), { order: 1 }),
      processDefinitions((registry) => {
        registry.bean(A).value('added');
        registry
          .definitions(B)
          .find(({ name }) => name === 'old')
          .remove('it is retired');
      }),
    )
    .run(async (context) => {
      expect(context.get(all(A))).toEqual(['changed']);
      expect(context.get(B)).toBe('kept');
      expect(await context.explain('old')).toContain('because it is retired');
    }));

test("a processor's changes do not pile up over retries, and listing twice loses none", async () => {
  const seen = [];
  const context = createContext().import(
    processDefinitions((registry) => {
      const [definition] = registry.definitions();
      seen.push(definition.tags);
      const builder = definition.edit();
      registry.definitions()[0].edit().primary();
      builder.tag('seen');
      seen.push(registry.definitions().map(({ tags, primary }) => [tags, primary]));
    }),
  );
  context.bean(A).factory(vi.fn().mockRejectedValueOnce(new Error('first')));
  await failureOf(context.refresh());
  await context.refresh();
  expect(seen).toEqual([[], [[['seen'], true]], [], [[['seen'], true]]]);
});

test('bean processors wrap by type or tag, in order, after init; disposal gets the original', async () => {
  const steps = [];
  await contextRunner()
    .withBean(Tracer, 'traced')
    .withBeans((c) => {
      c.bean(A)
        .tag('tx')
        .factory(() => 'a')
        .init((it) => steps.push(`init ${it}`))
        .dispose((it) => steps.push(`close ${it}`));
      c.bean(B)
        .scope('prototype')
        .tag('tx')
        .factory([A], (a) => `b of ${a}`);
    })
    .withImports(
      processBeans(A, [Tracer], async (bean, { name }, tracer) => `${tracer} ${name}(${bean})`, { order: 2 }),
      processBeans({ tag: 'tx' }, (bean) => `tx(${bean})`, { order: 1 }),
      configuration('off')
        .onBean(token('absent'))
        .imports(processBeans(A, () => 'never'))
        .define(),
    )
    .run((context) => expect(context.get(B)).toBe('tx(b of traced a(tx(a)))'));
  expect(steps).toEqual(['init a', 'close a']);
});

test('a wrapped primary still injects the other bean of its type', () =>
  contextRunner()
    .withBeans((c) => {
      c.bean(A)
        .primary()
        .factory([A], (inner) => `cache of ${inner}`);
      c.bean(A).value('db');
    })
    .withImports(processBeans(A, (bean) => `[${bean}]`))
    .run((context) => expect(context.get(A)).toBe('[cache of [db]]')));

test('listener beans hear an event in order, and may depend on its publisher', () => {
  const Placed = applicationEvent('placed');
  const heard = [];
  return contextRunner()
    .withBeans((c) => {
      c.bean(A).factory([Placed.publisher], (publish) => ({ publish }));
      c.bean(Placed.listener).factory([A], () => (id) => heard.push(`second ${id}`));
      c.bean(Placed.listener)
        .order(-1)
        .value(async (id) => (id ? heard.push(`first ${id}`) : Promise.reject(new Error('no id'))));
    })
    .run(async (context) => {
      await context.get(A).publish(7);
      await expect(context.get(Placed.publisher)(0)).rejects.toThrow('no id');
      expect(heard).toEqual(['first 7', 'second 7']);
    });
});

test('a context announces refreshed, and closed before it disposes', async () => {
  const heard = [];
  await contextRunner()
    .withBeans((c) =>
      c
        .bean(LifecycleListener)
        .value(({ type }) => heard.push(type))
        .dispose(() => heard.push('disposed')),
    )
    .run(() => {});
  expect(heard).toEqual(['refreshed', 'closed', 'disposed']);
});

test('the first advice that answers for an error or a cause is added, and one that throws is passed over', async () => {
  const runner = contextRunner().withImports(
    advice(() => {
      throw new Error('bad advice');
    }),
    advice(({ code }) => ({ ECONNREFUSED: 'Start Redis.', MISSING_BEAN: 'Install the starter.' })[code]),
    advice(() => 'Too late.'),
  );
  const refused = new Error('outer', { cause: Object.assign(new Error('refused'), { code: 'ECONNREFUSED' }) });
  const messageOf = (declare) => runner.withBeans(declare).run(({ failure }) => failure.message);
  expect(await messageOf((c) => c.bean(A).factory(() => Promise.reject(refused)))).toMatch(
    /refused\n {2}Start Redis\.$/,
  );
  expect(await messageOf((c) => c.bean(A).factory([B], () => 1))).toMatch(/Install the starter\.$/);
});
