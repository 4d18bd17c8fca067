// An oracle for the decision procedure, and the random programs to ask it about.
import { allOf, anyOf, noneOf, onBean, onBeans, onMissing, onProperty, onSingleCandidate } from 'beanboot';
import fc from 'fast-check';

// A model is { beans, configurations }. Configuration i may import those after it; -1 is the application.
export const TYPES = 4;
const type = fc.nat(TYPES - 1);
const types = fc.uniqueArray(type, { minLength: 1, maxLength: 2 });
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    { weight: 8, arbitrary: fc.record({ kind: fc.constantFrom('onMissing', 'onMissing', 'onBean'), types }) },
    { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom('single', 'even'), types: fc.tuple(type) }) },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant('plain'), value: fc.boolean() }) },
    {
      weight: 2,
      arbitrary: fc.record({
        kind: fc.constantFrom('allOf', 'anyOf', 'noneOf'),
        members: fc.array(tie('condition'), { maxLength: 3 }),
      }),
    },
  ),
}));
export const conditions = fc.array(condition, { maxLength: 2 });
export const model = fc.nat(5).chain((count) =>
  fc.record({
    configurations: fc.tuple(
      ...Array.from({ length: count }, (_, at) =>
        fc.record({
          name: fc.constant(`c${at}`),
          conditions,
          importers: fc.uniqueArray(fc.integer({ min: -1, max: at - 1 }), { minLength: 1, maxLength: 2 }),
        }),
      ),
    ),
    beans: fc
      .array(
        fc.record({
          types,
          conditions,
          owner: fc.integer({ min: -1, max: count - 1 }),
          mark: fc.constantFrom(undefined, undefined, 'primary', 'fallback'),
        }),
        { minLength: 3, maxLength: 10 },
      )
      .map((beans) => beans.map((bean, at) => ({ ...bean, name: `b${at}` }))),
  }),
);

const isPlain = (it) => it.kind === 'plain' || !!it.members?.every(isPlain);
const combine = (kind, values) => {
  if (kind === 'allOf') return values.includes(false) ? false : values.includes(undefined) ? undefined : true;
  const any = values.includes(true) ? true : values.includes(undefined) ? undefined : false;
  return kind === 'anyOf' || any === undefined ? any : !any;
};

/** The procedure as the manual words it, with no thought for cost. `last` picks the other end of the free groups. */
export function naive({ beans, configurations }, order, last) {
  const state = new Map();
  const importsOf = (at) => order(configurations).filter((it) => it.importers.includes(at));
  const passes = (it) => it.conditions.filter(isPlain).every((plain) => evaluate(plain, it).value);
  const reached = (without) => {
    const found = new Set([-1]);
    for (const at of found)
      for (const it of importsOf(at)) if (it !== without && passes(it)) found.add(configurations.indexOf(it));
    return found;
  };
  const visible = (asker, wanted) => {
    const others = configurations.includes(asker) ? reached(asker) : reached();
    return beans.filter((bean) => bean !== asker && bean.types.includes(wanted) && others.has(bean.owner));
  };
  /** The forced value, whom it waits on, and whether it holds against what is registered so far. */
  function evaluate(it, asker) {
    if (it.kind === 'plain') return { value: it.value, now: it.value, waits: [] };
    if (it.kind === 'single' || it.kind === 'even') {
      const providers = visible(asker, it.types[0]);
      const found = providers.filter((bean) => state.get(bean));
      const primaries = found.filter((bean) => bean.mark === 'primary');
      const single =
        found.length === 1 ||
        (primaries.length ? primaries : found.filter((bean) => bean.mark !== 'fallback')).length === 1;
      const now = it.kind === 'even' ? found.length % 2 === 0 : single;
      const waits = providers.filter((bean) => !state.has(bean));
      return { value: waits.length ? undefined : now, now, waits };
    }
    const parts =
      it.members?.map((member) => evaluate(member, asker)) ??
      it.types.map((wanted) => anyAmong(visible(asker, wanted)));
    return join({ onBean: 'allOf', onMissing: 'noneOf' }[it.kind] ?? it.kind, parts);
  }
  const anyAmong = (nodes) =>
    join(
      'anyOf',
      nodes.map((it) => ({ value: state.get(it), now: !!state.get(it), waits: state.has(it) ? [] : [it] })),
    );
  const join = (kind, parts) => {
    const value = combine(
      kind,
      parts.map((part) => part.value),
    );
    return {
      value,
      now: combine(
        kind,
        parts.map((part) => part.now),
      ),
      waits: value === undefined ? parts.flatMap((part) => part.waits) : [],
    };
  };
  const whole = (it) => {
    const needs = it.importers ?? [it.owner];
    const parts = it.conditions.map((each) => evaluate(each, it));
    return join('allOf', needs.includes(-1) ? parts : [...parts, anyAmong(needs.map((at) => configurations[at]))]);
  };

  const precedence = [];
  const visit = (at) => {
    precedence.push(...order(beans).filter((bean) => bean.owner === at));
    for (const it of importsOf(at)) {
      if (precedence.includes(it) || (at !== -1 && it.importers.includes(-1))) continue;
      precedence.push(it);
      if (passes(it)) visit(configurations.indexOf(it));
    }
  };
  visit(-1);
  for (const it of [...beans, ...configurations]) if (!precedence.includes(it) || !passes(it)) state.set(it, false);

  let ties = 0;
  for (let open; (open = precedence.filter((it) => !state.has(it))).length;) {
    const forced = open.find((it) => whole(it).value !== undefined);
    if (forced) {
      state.set(forced, whole(forced).value);
      continue;
    }
    const closure = (start) => {
      const found = new Set([start]);
      for (const it of found) whole(it).waits.forEach((other) => found.add(other));
      return found;
    };
    const free = open.filter((it) => [...closure(it)].every((other) => closure(other).has(it)));
    const group = open.filter((it) => closure(free.at(last ? -1 : 0)).has(it));
    const winner = group.find((it) => whole(it).now);
    for (const it of winner ? [winner] : group) state.set(it, !!winner);
    ties++;
  }
  return {
    ties,
    registered: [...beans, ...configurations]
      .filter((it) => state.get(it))
      .map(({ name }) => name)
      .sort(),
  };
}

/** The real condition for one of a model. A plain one with a `key` asks for that setting. */
export function conditionFor(it, tokens) {
  if (it.kind === 'plain') return it.key ? onProperty(it.key) : () => it.value;
  if (it.members) return { allOf, anyOf, noneOf }[it.kind](...it.members.map((member) => conditionFor(member, tokens)));
  const wanted = it.types.map((at) => tokens[at]);
  if (it.kind === 'even') return onBeans(wanted[0], (found) => found.length % 2 === 0);
  return { onBean, onMissing, single: onSingleCandidate }[it.kind](...wanted);
}
