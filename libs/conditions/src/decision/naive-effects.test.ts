// Sources, exclusions and overrides change the very program that is being decided. An answer is right if the oracle
// gives it too, for the program as it stands with the effects of just those which that answer applies.
import {
  all,
  autoConfiguration,
  autoConfigure,
  configuration,
  createContext,
  lazy,
  named,
  onBeans,
  optional,
  processBeans,
  processDefinitions,
  token,
} from 'beanboot';
import { lambdaHandler } from 'beanboot/lambda';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conditionFor, conditions, model, naive, TYPES } from '@test/naive';

const type = fc.nat(TYPES - 1);
const NEVER = { kind: 'plain', value: false };

/** A model with more to it. Each effect names the configurations that bring it, and -1 is the application. */
const program = model
  .filter(({ configurations }) => configurations.length > 0)
  .chain(({ beans, configurations }) => {
    const owner = fc.nat(configurations.length - 1);
    const importers = fc.uniqueArray(owner, { minLength: 1, maxLength: 2 });
    return fc.record({
      beans: fc.constant(beans),
      configurations: fc.constant(configurations),
      // Bean `reader` is registered only if the source's setting is there.
      sources: fc.array(fc.record({ owner, reader: fc.nat(beans.length - 1) }), { maxLength: 2 }),
      autos: fc.array(fc.record({ type, conditions, excluders: fc.uniqueArray(owner, { maxLength: 2 }) }), {
        maxLength: 2,
      }),
      overrides: fc.uniqueArray(fc.record({ type, conditions }), { maxLength: 2, selector: (it) => it.type }),
      additions: fc.array(fc.record({ type, importers }), { maxLength: 1 }),
      wrappers: fc.array(fc.record({ type, importers }), { maxLength: 1 }),
    });
  });

const readsOf = ({ sources }, bean) =>
  sources.flatMap(({ reader, owner }, at) => (reader === bean ? { kind: 'plain', key: `s${at}`, owner } : []));

/** The plain model that a program comes to, if the configurations and overrides with these names take effect. */
function modelOf(given, active) {
  const isApplied = (at) => active.includes(`c${at}`);
  const configurations = [...given.configurations];
  const beans = given.beans.map((bean, at) => ({
    ...bean,
    conditions: [
      ...bean.conditions,
      ...readsOf(given, at).map(({ owner }) => ({ kind: 'plain', value: isApplied(owner) })),
    ],
  }));
  const addConfiguration = (it, bean) => beans.push({ conditions: [], ...bean, owner: configurations.push(it) - 1 });

  for (const [at, { type, importers }] of given.additions.entries()) {
    addConfiguration({ name: 'of a processor', conditions: [], importers }, { name: `added${at}`, types: [type] });
  }
  for (const [at, { type, conditions, excluders }] of given.autos.entries()) {
    const auto = { name: `auto${at}`, conditions: excluders.some(isApplied) ? [NEVER] : conditions, importers: [-1] };
    addConfiguration(auto, { name: `default${at}`, types: [type] });
  }
  const overridden = given.overrides.filter((_, at) => active.includes(`o${at}`)).map((it) => it.type);
  for (const bean of beans) if (bean.types.some((it) => overridden.includes(it))) bean.conditions = [NEVER];
  for (const [at, { type, conditions }] of given.overrides.entries()) {
    beans.push({ name: `o${at}`, types: [type], conditions, owner: -1 });
  }
  return { beans, configurations };
}

const registeredIn = (model) => naive(model, (list) => list).registered.filter((name) => name !== 'of a processor');

function contextOf(given, tokens) {
  const when = (conditions) => conditions.map((it) => conditionFor(it, tokens));
  const processors = [
    ...given.additions.map(({ type, importers }, at) => ({
      importers,
      made: processDefinitions((c) => void c.bean(tokens[type]).named(`added${at}`).value(`added${at}`)),
    })),
    ...given.wrappers.map(({ type, importers }) => ({
      importers,
      made: processBeans(tokens[type], (it) => `wrapped ${it}`),
    })),
  ];
  const declare = (registry, at) => {
    registry.import(configurations.filter((_, other) => given.configurations[other].importers.includes(at)));
    registry.import(processors.filter(({ importers }) => importers.includes(at)).map(({ made }) => made));
    const exclude = given.autos.flatMap(({ excluders }, auto) => (excluders.includes(at) ? `auto${auto}` : []));
    if (exclude.length) registry.import(autoConfigure([], { exclude }));

    for (const [position, { name, types, conditions, owner, mark }] of given.beans.entries()) {
      if (owner !== at) continue;
      const bean = registry.bean().named(name).value(name);
      bean.as(...types.map((it) => tokens[it])).when(...when([...conditions, ...readsOf(given, position)]));
      if (mark) bean[mark]();
    }
  };
  const sourcesOf = (owner) =>
    given.sources.flatMap((it, at) =>
      it.owner === owner ? { name: `s${at}`, load: () => ({ [`s${at}`]: 'true' }) } : [],
    );
  const configurations = given.configurations.map(({ name, conditions }, at) =>
    configuration(name)
      .when(...when(conditions))
      .sources(...sourcesOf(at))
      .define((c) => declare(c, at)),
  );

  const context = createContext({ env: {} });
  declare(context, -1);
  for (const [at, { type, conditions }] of given.autos.entries()) {
    const name = `default${at}`;
    context.import(
      autoConfiguration(`auto${at}`)
        .when(...when(conditions))
        .define((c) => c.bean(tokens[type]).named(name).value(name)),
    );
  }
  for (const [at, { type, conditions }] of given.overrides.entries()) {
    context
      .override(tokens[type])
      .named(`o${at}`)
      .when(...when(conditions))
      .value(`o${at}`);
  }
  return context;
}

/** Whether something can be skipped with its own effects and applied without them, or no choice leads to itself. */
function isParadox(given) {
  const names = [...given.configurations.map(({ name }) => name), ...given.overrides.map((_, at) => `o${at}`)];
  const choices = names.reduce((found, name) => found.flatMap((choice) => [choice, [...choice, name]]), [[]]);
  const results = new Map(choices.map((active) => [active.join(), registeredIn(modelOf(given, active))]));
  const resultOf = (active) => results.get(active.join());

  const defeatsItself = (active, name) =>
    !resultOf(active).includes(name) && resultOf(active.filter((other) => other !== name)).includes(name);
  const leadsToItself = (active) => names.every((name) => resultOf(active).includes(name) === active.includes(name));
  return choices.some((active) => active.some((name) => defeatsItself(active, name))) || !choices.some(leadsToItself);
}

/** The beans of a type, each as its users get it, and those that are left once the marks have had their say. */
function answerFor(given, registered, wanted) {
  const beans = modelOf(given, registered).beans.filter(
    ({ name, types }) => registered.includes(name) && types.includes(wanted),
  );
  const valueOf = ({ name, types }) => {
    const wraps = ({ type, importers }) =>
      types.includes(type) && importers.some((at) => registered.includes(`c${at}`));
    return given.wrappers.some(wraps) ? `wrapped ${name}` : name;
  };
  const best = [beans.filter(({ mark }) => mark === 'primary'), beans.filter(({ mark }) => mark !== 'fallback'), beans];
  const left = best.find((list) => list.length) ?? [];
  return {
    every: beans.map(valueOf).sort(),
    chosen: left.length === 1 ? { name: left[0].name, value: valueOf(left[0]) } : undefined,
  };
}

async function askInEveryWay(context, Type, { every, chosen }) {
  const Injected = token('injected');
  const Counted = token('counted');
  const ways = chosen ? [Type, optional(Type), named(Type, chosen.name)] : [];
  const later = chosen ? [lazy(Type), optional(lazy(Type)), lazy(optional(Type))] : [];
  context.bean(Injected).factory([...ways, ...later], (...beans) => beans);
  context
    .bean(Counted)
    .when(onBeans(Type, (found) => found.length === every.length))
    .value(true);
  const handler = lambdaHandler(context, [all(Type), ...ways], (_, ...beans) => beans);

  const [handed, ...served] = await handler({}, {});
  const scope = context.openScope();
  expect(context.has(Type)).toBe(every.length > 0);
  expect(context.has(Counted)).toBe(true);
  for (const list of [handed, context.get(all(Type)), await scope.resolve(all(Type))])
    expect(list.toSorted()).toEqual(every);

  const askers = [context, scope].flatMap((it) => [async (way) => it.get(way), (way) => it.resolve(way)]);
  if (!chosen) {
    const code = every.length ? 'AMBIGUOUS_BEAN' : 'MISSING_BEAN';
    for (const ask of askers) await expect(ask(Type)).rejects.toMatchObject({ code });
    return;
  }
  const injected = context.get(Injected);
  const answers = [
    ...served,
    ...injected.slice(0, ways.length),
    ...injected.slice(ways.length).map((it) => it.get()),
    // The second time, an answer comes from a cache.
    ...(await Promise.all([...askers, ...askers].flatMap((ask) => ways.map(ask)))),
  ];
  expect(new Set(answers)).toEqual(new Set([chosen.value]));
}

test('only what is applied has effects, and every way to ask for a type gives one answer', async () => {
  const seen = { skippedWithEffects: 0, undecidable: 0 };
  const property = fc.asyncProperty(program, type, async (given, wanted) => {
    const tokens = Array.from({ length: TYPES }, (_, at) => token(`t${at}`));
    const { beans, configurations, problems } = await contextOf(given, tokens).report();
    if (problems.length) {
      expect(problems).toEqual([{ code: 'INVALID_CONDITION', message: expect.stringContaining('cannot be decided') }]);
      expect(isParadox(given)).toBe(true);
      seen.undecidable++;
      return;
    }
    const registered = [...beans, ...configurations]
      .filter(({ status }) => /applied|registered/.test(status))
      .map(({ name }) => name)
      .sort();
    expect(registered).toEqual(registeredIn(modelOf(given, registered)));
    if (given.sources.some(({ owner }) => !registered.includes(`c${owner}`))) seen.skippedWithEffects++;

    await askInEveryWay(contextOf(given, tokens), tokens[wanted], answerFor(given, registered, wanted));
  });
  await fc.assert(property, { seed: 2026, endOnFailure: true, numRuns: Number(process.env.PROPERTY_RUNS ?? 250) });

  expect(seen.skippedWithEffects).toBeGreaterThan(30);
  expect(seen.undecidable).toBeGreaterThan(0);
});
