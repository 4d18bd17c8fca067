// This is loaded on demand. It imports no code from outside its folder, or a bundler would have to defer that too.
import type { StandardSchema } from '#environment';
import { complaintsAbout } from './complaints.js';
import { payloadOf, Unreadable, type Payload, type RecordSource } from './payload.js';

export interface Reading {
  readonly schema: StandardSchema;
  /** What a record comes from. Without it, the input is a whole event. */
  readonly source?: RecordSource;
  readonly unwrap?: boolean;
}

type Result = { readonly value: unknown } | { readonly complaints: readonly string[] };

export async function readInput(input: unknown, { schema, source, unwrap = true }: Reading): Promise<Result> {
  let payload: Payload;
  try {
    payload = source ? payloadOf(input, source, unwrap) : { value: input };
  } catch (error) {
    if (error instanceof Unreadable) return { complaints: [error.message] };
    throw error;
  }

  const { value, text } = payload;
  const result = await schema['~standard'].validate(value);
  if (!result.issues) return { value: result.value };
  if (text === value && text !== undefined && /^\s*[[{]/.test(text)) {
    return { complaints: ['It begins as JSON does, but is no valid JSON.'] };
  }
  // A message such as 42 is JSON, and also text. Only a schema that refuses its very kind can have meant the text.
  const mayBeText = text !== undefined && text !== value && result.issues.every(({ path }) => !path?.length);
  const second = mayBeText ? await schema['~standard'].validate(text) : result;
  return second.issues ? { complaints: complaintsAbout(value, result.issues) } : { value: second.value };
}
