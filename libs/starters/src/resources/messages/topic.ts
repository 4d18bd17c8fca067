import { CurrentContext, onModule, type Token } from 'beanboot';
import { derivedType, type Feed, type Resource } from 'beanboot/starter-kit';
import { SnsSettings } from '../../aws/service-settings.js';
import { notInstalled } from '../../not-installed.js';
import type { Elements } from '../batches.js';
import { invalidDefinition, invalidValue, refuseUnknown } from '../errors.js';
import { addressOf, allow, deployed, labelOf } from '../resource.js';
import { Checker, schemaIn } from '../schema.js';
import type { InputOf, OutputOf, Schema } from '../../standard-schema.js';
import { clientsOf, type Client } from '../transport/client.js';
import type { Sdk } from '../transport/service.js';
import { bodyOf, checkSize } from './body.js';
import { envelopeOf, type FifoOptions, type ForEach, type MessageOptions, type OptionsArgument } from './options.js';
import { ofTopic } from './received.js';
import { sendMany, sendOne, type Channel } from './sender.js';
import { SNS_PROTOCOL } from './sns-protocol.js';

interface Subject {
  /** For subscribers by e-mail: one line of under 100 characters. */
  readonly subject?: string;
}

type PublishOptions<IsFifo> = (IsFifo extends true ? FifoOptions : MessageOptions) & Subject;

export interface Topic<Message, IsFifo extends boolean = false> {
  readonly arn: string;
  readonly publish: (message: Message, ...options: OptionsArgument<PublishOptions<IsFifo>, IsFifo>) => Promise<void>;
  /** Any number of them. If some cannot be published, the error is `BATCH_FAILED`. */
  readonly publishAll: (
    messages: Elements<Message>,
    ...options: OptionsArgument<ForEach<PublishOptions<IsFifo>, Message>, IsFifo>
  ) => Promise<void>;
}

export interface TopicType<Message, IsFifo extends boolean = false, Received = Message>
  extends Token<Topic<Message, IsFifo>>, Feed<'queue', Received> {}

export interface TopicOptions<S, IsFifo> {
  readonly schema?: S;
  readonly fifo?: IsFifo;
  /** The topic's `MaximumMessageSize`, up to 1 MiB. The default is 256 KiB. */
  readonly maxBytes?: number;
}

const USUAL_MAX_BYTES = 2 ** 18;

const SnsClients = /* @__PURE__ */ (() =>
  clientsOf(
    {
      id: 'SNS',
      signingName: 'sns',
      settings: SnsSettings,
      protocol: SNS_PROTOCOL,
      addressInTrace: 'topic_arn',
      loadSdk,
    },
    onModule('@aws-sdk/client-sns'),
  ))();

async function loadSdk(): Promise<Sdk> {
  const { SNSClient, PublishCommand, PublishBatchCommand } = await import('@aws-sdk/client-sns').catch(notInstalled);
  return { Client: SNSClient, commands: { Publish: PublishCommand, PublishBatch: PublishBatchCommand } };
}

/**
 * Declares an SNS topic, as a type that needs no definition. Its ARN is the setting `<name>.topic`.
 *
 * @example
 * const Placed = topic('placed', { schema: Order });
 */
export function topic<S extends Schema | undefined = undefined, const IsFifo extends boolean = false>(
  name: string,
  options?: TopicOptions<S, IsFifo>,
): TopicType<InputOf<S, unknown>, IsFifo, OutputOf<S, unknown>>;
export function topic(name: string, options: TopicOptions<Schema, boolean> = {}): object {
  const label = labelOf('topic', name);
  refuseUnknown(options, ['schema', 'fifo', 'maxBytes'], `The ${label}`, invalidDefinition);
  const schema = schemaIn(options, label);
  const { maxBytes = USUAL_MAX_BYTES } = options;
  if (!Number.isInteger(maxBytes) || maxBytes < 1024 || maxBytes > 2 ** 20)
    throw invalidDefinition(`The maxBytes of ${label} has to be a whole number from 1024 to ${2 ** 20}.`);

  const type = derivedType(
    label,
    [addressOf('topic', name), SnsClients, CurrentContext],
    ({ topic: arn }, connect, { environment }) =>
      connect(arn, (client): Topic<unknown> => {
        const isFifo = !!options.fifo || arn.endsWith('.fifo');
        const channel = channelTo(arn, client, {
          label,
          isFifo,
          maxBytes,
          checker: new Checker(schema, label, environment),
        });
        return {
          arn,
          publish: (message, given) => sendOne(channel, message, given),
          publishAll: (messages, given) => sendMany(channel, messages, given),
        };
      }),
    { scope: 'singleton', isAwaited: true },
  );
  const resource: Resource = {
    name,
    shape: { kind: 'topic', fifo: !!options.fifo, maxBytes: options.maxBytes },
    schema,
  };
  deployed(type, resource, { write: [allow('sns', ['Publish'])] });
  return Object.assign(type, { feed: { via: 'queue', resource, schema, read: ofTopic } });
}

function channelTo(
  TopicArn: string,
  client: Client,
  { label, isFifo, maxBytes, checker }: { label: string; isFifo: boolean; maxBytes: number; checker: Checker },
): Channel {
  return {
    label,
    client,
    maxBytes,
    optionNames: ['group', 'id', 'subject', 'attributes'],
    async prepare(message, { subject, ...options }: MessageOptions & Subject) {
      if (subject !== undefined && !/^[^\p{Cc}\p{Cs}]{1,99}$/u.test(subject))
        throw invalidValue("A message's subject has to be one line of 1 to 99 characters.");
      const { fields, bytes, sequence } = envelopeOf(options, isFifo, label);
      const Message = await bodyOf(message, checker, label);
      return {
        fields: { Message, ...(subject && { Subject: subject }), ...fields },
        bytes: checkSize(bytes + Buffer.byteLength(Message), maxBytes, label),
        sequence,
      };
    },
    sendOne: async (fields) => void (await client.call('Publish', { TopicArn, ...fields })),
    sendBatch: (PublishBatchRequestEntries) => client.call('PublishBatch', { TopicArn, PublishBatchRequestEntries }),
  };
}
