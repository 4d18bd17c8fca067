import { invalidValue, quoted } from '../errors.js';
import { testsOf, type Test } from './expressions.js';
import { bufferOf, checked, compare, keyValue, type KeyAttribute, type KeySchema } from './keys.js';
import { isPlain, type Value, type Values } from './values.js';

type Rule = (value: Value, first: Value, second: Value) => boolean;

/** The comparisons that a key allows. */
const RULES: Readonly<Partial<Record<Test['operator'], Rule>>> = {
  eq: (value, other) => compare(value, other) === 0,
  lt: (value, bound) => compare(value, bound) < 0,
  lte: (value, bound) => compare(value, bound) <= 0,
  gt: (value, bound) => compare(value, bound) > 0,
  gte: (value, bound) => compare(value, bound) >= 0,
  between: (value, from, to) => compare(value, from) >= 0 && compare(value, to) <= 0,
  beginsWith: (value, start) => bufferOf(value).indexOf(bufferOf(start)) === 0,
};

/** What a query asks of a key: one partition, and at most one range in it. */
export function keyTestsOf(given: unknown, [partition, sort]: KeySchema, label: string): Test[] {
  const wanted: Record<string, unknown> = Object(given);
  const stranger = isPlain(given)
    ? Object.keys(given).find((name) => name !== partition.name && name !== sort?.name)
    : undefined;
  if (stranger !== undefined)
    throw invalidValue(
      `${quoted(stranger)} is no part of the key of ${label}. Name an index that has it, or move it to filter.`,
    );

  const inPartition: Test = {
    name: partition.name,
    operator: 'eq',
    operands: [keyValue(wanted[partition.name], partition, label)],
  };
  return [inPartition, ...(sort && sort.name in wanted ? rangeOf(wanted[sort.name], sort, label) : [])];
}

function rangeOf(wanted: unknown, sort: KeyAttribute, label: string): Test[] {
  const tests = testsOf(sort.name, wanted);
  const [test, ...more] = asOneRange(tests);
  if (!test || more.length || !RULES[test.operator] || (test.operator === 'beginsWith' && sort.type === 'N'))
    throw invalidValue(
      `The sort key ${quoted(sort.name)} takes a lower and an upper bound, or one of eq, between and, unless it is a number, beginsWith.`,
    );
  // Every key begins so, and DynamoDB would refuse the empty text.
  if (test.operator === 'beginsWith' && test.operands[0]?.S === '') return [];

  const [from, to] = test.operands.map((operand) => checked(operand, sort, label));
  if (from && to && compare(from, to) > 0)
    throw invalidValue(`The range of ${quoted(sort.name)} ends before it begins. Give the lower end first.`);
  return tests;
}

/** DynamoDB takes two bounds only as `between`. The items at an end that does not count are left out afterwards. */
export function asOneRange(tests: readonly Test[]): readonly Test[] {
  const [from, to] = [/^gte?$/, /^lte?$/].map((bound) => tests.find(({ operator }) => bound.test(operator)));
  if (!from || !to) return tests;
  const range: Test = { name: from.name, operator: 'between', operands: [...from.operands, ...to.operands] };
  return [...tests.filter((test) => test !== from && test !== to), range];
}

export function passes(key: Values, tests: readonly Test[]): boolean {
  return tests.every(({ name, operator, operands: [first = {}, second = {}] }) =>
    RULES[operator]?.(key[name] ?? {}, first, second),
  );
}
