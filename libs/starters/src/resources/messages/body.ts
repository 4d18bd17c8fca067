import { invalidValue, limitExceeded, quoted } from '../errors.js';
import type { Checker } from '../schema.js';

/** A message's JSON, once the schema has accepted what a receiver will read from it. */
export async function bodyOf(message: unknown, checker: Checker, label: string): Promise<string> {
  const body = jsonOf(message, label);
  await checker.whole(JSON.parse(body), "message's JSON", () => {});
  // JSON escapes all the other characters that SQS refuses.
  return body.replaceAll('\ufffe', '\\ufffe').replaceAll('\uffff', '\\uffff');
}

function jsonOf(message: unknown, label: string): string {
  let fault: string | undefined;
  let json: string | undefined;
  try {
    json = JSON.stringify(message, function (this: Record<string, unknown>, name, value: unknown) {
      const kind = lostInJson(value, this[name]);
      if (kind) fault ??= `${name ? quoted(name) : 'It'} is ${kind}`;
      return kind ? null : value;
    });
  } catch (cause) {
    throw invalidValue(
      `This message for ${label} has no JSON, as it contains itself, nests too deeply or has a toJSON that throws.`,
      { cause },
    );
  }
  if (json !== undefined && !fault) return json;
  throw invalidValue(
    `JSON cannot hold this message for ${label}. ${fault ?? `It is ${typeof message}`}. Use text, numbers, lists and plain objects.`,
  );
}

/** Names a value that JSON refuses or garbles. `given` is the value before its own `toJSON`. */
function lostInJson(value: unknown, given: unknown): string | undefined {
  const tagOf = (it: unknown): string => Object.prototype.toString.call(it).slice('[object '.length, -1);
  if (typeof value === 'bigint') return 'a bigint';
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : String(value);
  if (ArrayBuffer.isView(given)) return 'bytes';
  if (value === null && tagOf(given) === 'Date') return 'an invalid date';
  // The built-in classes keep their contents where JSON does not look.
  const isOpaque =
    typeof value === 'object' && !!value && !['Object', 'Array', 'String', 'Number', 'Boolean'].includes(tagOf(value));
  return isOpaque && (tagOf(value) === 'Error' || !Object.keys(value).length)
    ? `of the class ${tagOf(value)}`
    : undefined;
}

export function checkSize(bytes: number, maxBytes: number, label: string): number {
  if (bytes <= maxBytes) return bytes;
  throw limitExceeded(
    `This message has ${bytes} bytes, and ${label} takes ${maxBytes} at most. Put its content in a bucket, and send the key.`,
  );
}
