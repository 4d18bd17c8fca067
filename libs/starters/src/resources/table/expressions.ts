import { invalidValue, limitExceeded, quoted } from '../errors.js';
import { isPlain, toValue, type Value } from './values.js';

const SIGNS = { eq: '=', ne: '<>', lt: '<', lte: '<=', gt: '>', gte: '>=' };

export type Operator = keyof typeof SIGNS | 'between' | 'beginsWith' | 'contains' | 'in' | 'exists';

const OPERATORS = ['eq', 'ne', 'lt', 'lte', 'gt', 'gte', 'between', 'beginsWith', 'contains', 'in', 'exists'];

const MAX_IN = 100;
const MAX_LENGTH = 4096;

/** One comparison of an attribute. That for `exists` has a boolean as its operand. */
export interface Test {
  readonly name: string;
  readonly operator: Operator;
  readonly operands: readonly Value[];
}

/** What an attribute is asked for: a value, or an object of comparisons. */
export function testsOf(name: string, wanted: unknown): Test[] {
  const comparisons = Object.entries(isPlain(wanted) ? wanted : { eq: wanted });
  if (!comparisons.length || comparisons.some(([operator]) => !OPERATORS.includes(operator)))
    throw invalidValue(
      `The condition on ${quoted(name)} has to be a value, or an object of ${OPERATORS.join(', ')}. Compare a map by eq.`,
    );
  return comparisons.map(([operator, operand]) => ({
    name,
    operator: operator as Operator,
    operands: operandsOf(name, operator, operand),
  }));
}

function operandsOf(name: string, operator: string, given: unknown): Value[] {
  const refusal = (fault: string): Error => invalidValue(`The condition on ${quoted(name)} ${fault}.`);
  // Left out, it would let through what it was meant to stop.
  if (given === undefined) throw refusal('is undefined. Give it a value, or ask for { exists: false }');
  if (operator === 'exists' && typeof given !== 'boolean') throw refusal('needs true or false for exists');
  if (operator !== 'between' && operator !== 'in') return [toValue(given, [name])];

  if (operator === 'between' && !(Array.isArray(given) && given.length === 2))
    throw refusal('needs [from, to] for between');
  if (!Array.isArray(given) || !given.length) throw refusal('needs a list that is not empty for in');
  if (given.length > MAX_IN)
    throw limitExceeded(
      `The condition on ${quoted(name)} has ${given.length} values for in, and DynamoDB allows ${MAX_IN}. Split them.`,
    );
  return Array.from(given, (it) => toValue(it, [name]));
}

/** Writes the expressions of one request. Every name and value travels beside them, and never in their text. */
export class Expressions {
  private readonly names = new Map<string, string>();
  private readonly values: Value[] = [];

  name(name: string): string {
    const alias = this.names.get(name) ?? `#n${this.names.size}`;
    this.names.set(name, alias);
    return alias;
  }

  value(value: Value): string {
    return `:v${this.values.push(value) - 1}`;
  }

  /** It is empty if there are none. */
  conditions(given: unknown = {}): string {
    if (!isPlain(given)) throw invalidValue('A condition is an object that has attributes, as in { version: 3 }.');
    return this.all(Object.entries(given).flatMap(([name, wanted]) => testsOf(name, wanted)));
  }

  all(tests: readonly Test[]): string {
    return tests.map((test) => this.one(test)).join(' AND ');
  }

  private one({ name, operator, operands }: Test): string {
    const path = this.name(name);
    if (operator === 'exists') return `attribute_${operands[0]?.BOOL ? '' : 'not_'}exists(${path})`;
    const values = operands.map((operand) => this.value(operand));
    if (operator === 'between') return `${path} BETWEEN ${values.join(' AND ')}`;
    if (operator === 'in') return `${path} IN (${values.join(', ')})`;
    if (operator === 'beginsWith') return `begins_with(${path}, ${values[0]})`;
    if (operator === 'contains') return `contains(${path}, ${values[0]})`;
    return `${path} ${SIGNS[operator]} ${values[0]}`;
  }

  /** The members of a request for these expressions. DynamoDB refuses any that is empty. */
  request(expressions: Readonly<Record<string, string>>): object {
    const given = Object.entries(expressions).filter(([, text]) => text);
    if (given.some(([, text]) => text.length > MAX_LENGTH))
      throw limitExceeded(
        `There are too many conditions or changes for DynamoDB's expressions of ${MAX_LENGTH} bytes. Split them, or put the whole item.`,
      );
    const { names, values } = this;
    return {
      ...Object.fromEntries(given),
      ...(names.size && {
        ExpressionAttributeNames: Object.fromEntries(Array.from(names, ([name, alias]) => [alias, name])),
      }),
      ...(values.length && {
        ExpressionAttributeValues: Object.fromEntries(values.map((value, at) => [`:v${at}`, value])),
      }),
    };
  }
}
