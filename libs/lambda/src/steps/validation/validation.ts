import { derivedType, type Context, type Dependency } from '#context';
import { BeanbootError, maskSecrets, type Environment, type SchemaIssue, type StandardSchema } from '#environment';
import { ORDER, type Step } from '../../pipeline/types.js';
import type { Feed } from '../../runtime/deployment.js';
import { fromAttributes } from './attributes.js';
import type { Reading } from './read-input.js';

/** Loads the code for this, during init and only for a handler that has a schema. */
const InputReader = /* @__PURE__ */ derivedType('event validation', [], () => import('./read-input.js'), {
  scope: 'singleton',
  isAwaited: true,
});

/** What a handler has to depend on for its schema, if it has one. */
export function readerFor(schema: unknown): Dependency[] {
  if (schema === undefined) return [];
  if (typeof (schema as StandardSchema | null)?.['~standard']?.validate === 'function') return [InputReader];
  throw new BeanbootError(
    'INVALID_DEFINITION',
    "A handler's schema is no Standard Schema. Give one of zod 3.24, valibot 1.0 or later, or of a like library.",
  );
}

/** Passes on the schema's output in place of the input. */
export function validationStep(context: Context, reading: Reading): Step {
  return {
    order: ORDER.validate,
    aroundUnit: async (_, input, next) => next(await validated(context, input, reading)),
  };
}

/** A line for each of a schema's issues, which names the field and never has its value. */
export async function describeIssues(
  environment: Environment,
  value: unknown,
  issues: readonly SchemaIssue[],
): Promise<string[]> {
  const { complaintsAbout } = await import('./read-input.js');
  return complaintsAbout(value, issues, (text) => maskSecrets(environment, text));
}

/** Passes on each payload that a resource finds in the record, in turn. */
export function feedStep(
  context: Context,
  feed: Feed<'queue' | 'stream', unknown>['feed'],
  { schema = feed.schema, unwrap }: Partial<Reading>,
): Step {
  return {
    order: ORDER.validate,
    async aroundUnit(_, record, next) {
      for (const payload of feed.read(record as never, { unwrap }))
        await next(schema ? await validated(context, payload, { schema }, "record's payload") : payload);
    },
  };
}

async function validated(
  context: Context,
  input: unknown,
  reading: Reading,
  noun = reading.source ? "record's payload" : 'event',
): Promise<unknown> {
  const { readInput } = await context.resolve(InputReader);
  const result = await readInput(input, reading, {
    mask: (text) => maskSecrets(context.environment, text),
    fromAttributes,
  });
  if ('value' in result) return result.value;
  const heading = `The ${noun} is not valid. Correct its sender, or the schema.`;
  throw new BeanbootError('INVALID_EVENT', [heading, ...result.complaints].join('\n  '));
}
