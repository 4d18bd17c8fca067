import type { Entry } from '../batches.js';
import { invalidValue, limitExceeded, quoted } from '../errors.js';

/** What travels beside a message's body, for filters to look at. One that is `undefined` is left out. */
export type Attributes = Readonly<Record<string, string | number | undefined>>;

export interface MessageOptions {
  /** With `fifo`, the messages of one group arrive in order. Without, it names a tenant, for a fair queue. */
  readonly group?: string;
  readonly attributes?: Attributes;
}

export interface FifoOptions extends MessageOptions {
  readonly group: string;
  /** Another message with this id is dropped for five minutes. Unset, each message has its own. */
  readonly id?: string;
}

/** For many messages, each option may be a function of the message. */
export type ForEach<Options, Message> = {
  readonly [Name in keyof Options]: Options[Name] | ((message: Message) => Options[Name]);
};

/** A FIFO queue or topic has to be told the group. */
export type OptionsArgument<Options, IsFifo> = IsFifo extends true ? [options: Options] : [options?: Options];

/** A message as SQS and SNS both take it, apart from its body. */
export interface Envelope extends Entry {
  readonly fields: object;
}

/** It is SQS's limit, and SNS drops a raw message with more on its way there. */
const MAX_ATTRIBUTES = 10;

export function optionsFor<Options extends object>(message: unknown, options: ForEach<Options, unknown>): Options {
  return Object.fromEntries(
    Object.entries(options).map(([name, it]) => [name, typeof it === 'function' ? it(message) : it]),
  ) as Options;
}

export function envelopeOf(
  { group, id, attributes = {} }: Partial<FifoOptions>,
  isFifo: boolean,
  label: string,
): Envelope {
  if (isFifo && group === undefined)
    throw invalidValue(
      `The ${label} is FIFO, so a message needs a group. Give it one, as in { group: order.customer }.`,
    );
  if (!isFifo && id !== undefined)
    throw invalidValue(`Only FIFO drops duplicates by id. Declare the ${label} with fifo: true, or give no id.`);

  if (typeof attributes !== 'object' || !attributes || Symbol.iterator in attributes)
    throw invalidValue("A message's attributes are a plain object, as in { kind: 'gift' }.");
  const values = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, attributeOf(name, value)] as const],
  );
  if (values.length > MAX_ATTRIBUTES)
    throw limitExceeded(
      `This message has ${values.length} attributes, and a queue takes ${MAX_ATTRIBUTES}. Move some into the message.`,
    );
  return {
    fields: {
      ...(values.length && { MessageAttributes: Object.fromEntries(values) }),
      ...(group !== undefined && { MessageGroupId: identifier(group, 'group') }),
      // It stays the same across retries, so none of them sends the message twice.
      ...(isFifo && {
        MessageDeduplicationId: identifier(id ?? process.getBuiltinModule('crypto').randomUUID(), 'id'),
      }),
    },
    bytes: Buffer.byteLength(values.map(([name, { DataType, StringValue }]) => name + DataType + StringValue).join('')),
    sequence: isFifo ? group : undefined,
  };
}

function identifier(given: string, option: string): string {
  if (typeof given === 'string' && /^[!-~]{1,128}$/.test(given)) return given;
  throw invalidValue(
    `A message's ${option} has to be 1 to 128 letters, digits and punctuation marks of ASCII. For other text, use its hash.`,
  );
}

function attributeOf(name: string, value: unknown): { readonly DataType: string; readonly StringValue: string } {
  if (name.length > 256 || !/^(?!aws\.|amazon\.)[\w-]+(\.[\w-]+)*$/i.test(name))
    throw invalidValue(
      `${quoted(name)} is no name for an attribute. Use letters, digits, dashes, underscores and single dots, and no AWS. at the start.`,
    );
  if (typeof value === 'number' && Number.isFinite(value)) return { DataType: 'Number', StringValue: String(value) };
  if (typeof value === 'string' && value && !/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u.test(value))
    return { DataType: 'String', StringValue: value };
  throw invalidValue(
    `The attribute ${quoted(name)} has to be a finite number, or text that is not empty and has no control characters.`,
  );
}
