// This is loaded on demand. It imports no code from outside its folder, or a bundler would have to defer that too.
import type { SchemaIssue, StandardSchema } from '#environment';
import { complaintsAbout, keysOf, type Mask } from './complaints.js';
import { payloadOf, Unreadable, type Payload, type RecordSource } from './payload.js';

export { complaintsAbout };

export interface Reading {
  readonly schema: StandardSchema;
  /** What a record comes from. Without it, the input is a whole event. */
  readonly source?: RecordSource;
  readonly unwrap?: boolean;
}

/** What the rest of a bundle has. */
interface Tools {
  readonly mask: Mask;
  readonly fromAttributes: (item: object) => unknown;
}

type Checked = Awaited<ReturnType<StandardSchema['~standard']['validate']>>;

type Result = { readonly value: unknown } | { readonly complaints: readonly string[] };

export async function readInput(
  input: unknown,
  { schema, source, unwrap = true }: Reading,
  { mask, fromAttributes }: Tools,
): Promise<Result> {
  try {
    const payload = source ? payloadOf(input, source, unwrap, fromAttributes) : { value: input };
    const result = await check(schema, payload);
    if (!result.issues) return { value: result.value };
    return {
      complaints: [...complaintsAbout(payload.value, result.issues, mask), ...hintsFor(payload, result.issues)],
    };
  } catch (error) {
    if (error instanceof Unreadable) return { complaints: [error.message] };
    if (error instanceof RangeError && error.message.startsWith('Maximum call stack'))
      return { complaints: ['It nests too deeply for the schema to check it.'] };
    const what = error instanceof Error ? error.name : 'something';
    return { complaints: [`The schema threw ${what}, whose message may quote the value. Have it report an issue.`] };
  }
}

/** Text that is JSON can be meant either way, so the schema may be asked twice. */
async function check({ '~standard': schema }: StandardSchema, { value, text }: Payload): Promise<Checked> {
  if (text === undefined || text === value) return schema.validate(value);

  // As a number, 1.50 or an id of twenty digits would have changed.
  const isScalar = value === null || typeof value === 'number' || typeof value === 'boolean';
  const first = await schema.validate(isScalar ? text : value);
  if (!first.issues?.every((issue) => isScalar || isAboutItsKind(issue))) return first;

  const second = await schema.validate(isScalar ? value : text);
  return !second.issues || isScalar || second.issues.some(({ path }) => path?.length) ? second : first;
}

/** A union that refuses an object has looked into it, and must not then take it for plain text. */
function isAboutItsKind(issue: SchemaIssue): boolean {
  const { code, type } = issue as { code?: unknown; type?: unknown };
  return !issue.path?.length && !String(code ?? type).includes('union');
}

function hintsFor({ value, text, envelope = {} }: Payload, issues: readonly SchemaIssue[]): string[] {
  if (text === value && /^\s*[[{]/.test(text ?? '')) return ['It begins as JSON does, but is no valid JSON.'];
  const isInEnvelope = issues.some((issue) => Object.hasOwn(envelope, keysOf(issue)[0] ?? ''));
  return isInEnvelope ? ['It was taken out of an envelope. If the schema is for that, set unwrap to false.'] : [];
}
