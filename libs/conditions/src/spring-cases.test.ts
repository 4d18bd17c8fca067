import { createContext, onBean, onMissing, onProfile, onProperty, onSingleCandidate, token } from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { expect, test } from 'vitest';
import cases from '@test/cases.json';

const Probe = token('probe');

const verdictOf = (runner, condition) =>
  runner
    .withBeans((c) => c.bean(Probe).when(condition).value(1))
    .run((context) => (context.failure?.code === 'INVALID_CONDITION' ? 'error' : context.has(Probe)));

test.each(cases.property)(
  'onProperty: $id',
  async ({ properties, spec: { names, ...options }, match, beanboot = match }) => {
    expect(await verdictOf(contextRunner().withProperties(properties), onProperty(names, options))).toBe(beanboot);
  },
);

test.each(cases.profile)('onProfile: $id', async ({ active, expressions, match, beanboot = match }) => {
  expect(await verdictOf(contextRunner().withProfiles(...active), onProfile(...expressions))).toBe(beanboot);
});

test.each(cases.bean)(
  'bean conditions: $id',
  async ({ existing, parent, grandparent, condition, match, beanboot = match }) => {
    const types = { A: token('A'), B: token('B'), C: token('C') };
    const typesOf = (names) => names?.map((name) => types[name]);
    const declare = (registry, beans) => {
      for (const it of beans) {
        const bean = registry
          .bean(types[it.type])
          .named(it.name)
          .as(...typesOf(it.extends ?? []))
          .tag(...(it.tags ?? []))
          .value({});
        if (it.primary) bean.primary();
        if (it.fallback) bean.fallback();
        if (it.autowireCandidate === false || it.defaultCandidate === false) bean.qualified();
      }
    };
    let ancestor;
    for (const beans of [grandparent, parent].filter(Boolean))
      declare((ancestor = createContext({ parent: ancestor })), beans);

    const query = { ...condition, types: typesOf(condition.types), ignored: typesOf(condition.ignored) };
    const built =
      condition.kind === 'onSingleCandidate'
        ? onSingleCandidate(query.types[0], query)
        : { onBean, onMissing }[condition.kind](query);
    const runner = contextRunner()
      .withParent(ancestor)
      .withBeans((c) => declare(c, existing));
    expect(await verdictOf(runner, built)).toBe(beanboot);
  },
);
