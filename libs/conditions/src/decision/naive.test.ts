import { configuration, createContext, token } from 'beanboot';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conditionFor, model, naive, TYPES } from '@test/naive';

async function actual({ beans, configurations }, order) {
  const tokens = Array.from({ length: TYPES }, (_, at) => token(`t${at}`));
  const build = (it) => conditionFor(it, tokens);
  const made = new Map();
  const declare = (registry, at) => {
    registry.import(
      order(configurations)
        .filter((it) => it.importers.includes(at))
        .map((it) => made.get(it)),
    );
    for (const it of order(beans).filter((bean) => bean.owner === at)) {
      const bean = registry
        .bean()
        .named(it.name)
        .as(...it.types.map((each) => tokens[each]))
        .when(...it.conditions.map(build))
        .value(0);
      if (it.mark) bean[it.mark]();
    }
  };
  configurations.forEach((it, at) =>
    made.set(
      it,
      configuration(it.name)
        .when(...it.conditions.map(build))
        .define((c) => declare(c, at)),
    ),
  );
  const context = createContext({ env: {} });
  declare(context, -1);
  const report = await context.report();
  expect(report.problems).toEqual([]);
  return [...report.beans, ...report.configurations]
    .filter(({ status }) => status !== 'skipped')
    .map(({ name }) => name)
    .sort();
}

test('the decision procedure agrees with a naive one, and order matters only in ties', async () => {
  let tied = 0;
  await fc.assert(
    fc.asyncProperty(
      model,
      fc.array(fc.nat(), { minLength: 16, maxLength: 16 }),
      fc.boolean(),
      async (definitions, ranks, last) => {
        const shuffled = (list) => list.toSorted((a, b) => ranks[list.indexOf(a)] - ranks[list.indexOf(b)]);
        const results = [];
        for (const order of [(list) => list, shuffled]) {
          const expected = naive(definitions, order, last);
          expect(await actual(definitions, order)).toEqual(expected.registered);
          results.push(expected);
        }
        if (results[0].ties) tied++;
        else expect(results[1]).toEqual(results[0]);
      },
    ),
    { seed: 2026, numRuns: 1000 },
  );
  expect(tied).toBeGreaterThan(100);
});
