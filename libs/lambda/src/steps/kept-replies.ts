import { BeanbootError } from '#environment';

/** It leaves room for the rest of DynamoDB's 400 KB. */
const MAX_REPLY_BYTES = 390_000;

/** No JSON is empty. */
const NOT_KEPT = '';

/** A reply as it is stored. The work is done even if its reply cannot be kept. */
export function keepable(reply: unknown): string | undefined {
  try {
    const text = JSON.stringify(reply);
    return Buffer.byteLength(text ?? '') > MAX_REPLY_BYTES ? NOT_KEPT : text;
  } catch {
    return NOT_KEPT;
  }
}

export function replyFrom(text: string | undefined): unknown {
  if (text !== NOT_KEPT) return text === undefined ? text : JSON.parse(text);
  throw new BeanbootError(
    'LIMIT_EXCEEDED',
    'This work is done already, but its reply was not kept. A reply has to be JSON of at most 390 KB.',
  );
}
