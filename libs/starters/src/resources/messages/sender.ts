// What queues and topics share: one message or many, and AWS's answer to a batch.
import { inBatches, type Elements, type Leftover } from '../batches.js';
import { refuseUnknown } from '../errors.js';
import { awsError, type Answered } from '../transport/aws-error.js';
import type { Client } from '../transport/client.js';
import { isThrottled } from '../transport/retry-rules.js';
import { optionsFor, type Envelope } from './options.js';

/** An entry that SQS or SNS has not taken. */
export interface Failed {
  readonly Id: string;
  readonly Code?: string;
  readonly Message?: string;
  readonly SenderFault?: boolean;
}

export interface BatchOutput extends Answered {
  readonly Failed?: readonly Failed[];
}

/** A queue or a topic. Its envelopes have the body among their fields. */
export interface Channel {
  readonly label: string;
  readonly client: Client;
  readonly optionNames: readonly string[];
  /** Of one message, and of a whole batch. */
  readonly maxBytes: number;
  prepare(message: unknown, options: object): Promise<Envelope>;
  sendOne(fields: object): Promise<void>;
  sendBatch(entries: readonly { readonly Id: string }[]): Promise<BatchOutput>;
}

export async function sendOne(channel: Channel, message: unknown, options: object = {}): Promise<void> {
  refuseUnknown(options, channel.optionNames, `A message for ${channel.label}`);
  await channel.sendOne((await channel.prepare(message, options)).fields);
}

export async function sendMany(channel: Channel, messages: Elements<unknown>, options: object = {}): Promise<void> {
  const { label, maxBytes, client } = channel;
  refuseUnknown(options, channel.optionNames, `A message for ${label}`);

  async function send(envelopes: readonly Envelope[]): Promise<Leftover<Envelope>[]> {
    const { Failed: failures = [], $metadata } = await channel.sendBatch(
      envelopes.map(({ fields }, at) => ({ Id: String(at), ...fields })),
    );
    return envelopes.flatMap((entry, at) => {
      const failure = failures.find(({ Id }) => Id === String(at));
      if (!failure) return [];
      const error = awsError({ name: failure.Code, message: failure.Message, requestId: $metadata?.requestId });
      return { entry, error, mayPassLater: !failure.SenderFault || isThrottled(error) };
    });
  }
  const prepare = (message: unknown): Promise<Envelope> => channel.prepare(message, optionsFor(message, options));
  await inBatches(messages, prepare, {
    what: `messages for ${label}`,
    maxCount: 10,
    maxBytes,
    signal: client.signal(),
    send,
  });
}
