import { CurrentContext, onModule, type Token } from 'beanboot';
import { derivedType, type Feed, type Resource } from 'beanboot/starter-kit';
import { SqsSettings } from '../../aws/service-settings.js';
import { notInstalled } from '../../not-installed.js';
import type { Elements } from '../batches.js';
import { invalidDefinition, invalidValue, refuseUnknown } from '../errors.js';
import { addressOf, allow, deployed, labelOf } from '../resource.js';
import { Checker, schemaIn } from '../schema.js';
import type { InputOf, OutputOf, Schema } from '../../standard-schema.js';
import { secondsOf, type Duration } from '../seconds.js';
import { awsError } from '../transport/aws-error.js';
import { clientsOf, type Client } from '../transport/client.js';
import { jsonProtocol } from '../transport/json-protocol.js';
import type { Sdk } from '../transport/service.js';
import { bodyOf, checkSize } from './body.js';
import { envelopeOf, type FifoOptions, type ForEach, type MessageOptions, type OptionsArgument } from './options.js';
import { ofQueue } from './received.js';
import { sendMany, sendOne, type BatchOutput, type Channel } from './sender.js';

interface DelayOptions extends MessageOptions {
  /** Before it can be received: seconds, or text such as `'5m'`. The most is 15 minutes. */
  readonly delay?: Duration;
}

type SendOptions<IsFifo> = IsFifo extends true ? FifoOptions : DelayOptions;

export interface Queue<Message, IsFifo extends boolean = false> {
  readonly url: string;
  readonly send: (message: Message, ...options: OptionsArgument<SendOptions<IsFifo>, IsFifo>) => Promise<void>;
  /** Any number of them. If some cannot be sent, the error is `BATCH_FAILED`. */
  readonly sendAll: (
    messages: Elements<Message>,
    ...options: OptionsArgument<ForEach<SendOptions<IsFifo>, Message>, IsFifo>
  ) => Promise<void>;
}

export interface QueueType<Message, IsFifo extends boolean = false, Received = Message>
  extends Token<Queue<Message, IsFifo>>, Feed<'queue', Received> {}

const MAX_BYTES = 2 ** 20;
const MAX_DELAY_SECONDS = 900;

const SqsClients = /* @__PURE__ */ (() =>
  clientsOf(
    {
      id: 'SQS',
      signingName: 'sqs',
      settings: SqsSettings,
      protocol: jsonProtocol('1.0', 'AmazonSQS', { 'x-amzn-query-mode': 'true' }),
      addressInTrace: 'queue_url',
      loadSdk,
    },
    onModule('@aws-sdk/client-sqs'),
  ))();

async function loadSdk(): Promise<Sdk> {
  const { SQSClient, SendMessageCommand, SendMessageBatchCommand } = await import('@aws-sdk/client-sqs').catch(
    notInstalled,
  );
  return {
    Client: SQSClient,
    commands: { SendMessage: SendMessageCommand, SendMessageBatch: SendMessageBatchCommand },
  };
}

/**
 * Declares an SQS queue, as a type that needs no definition. Its URL is the setting `<name>.queue`.
 *
 * @example
 * const Incoming = queue('incoming', { schema: OrderRequest });
 */
export function queue<S extends Schema | undefined = undefined, const IsFifo extends boolean = false>(
  name: string,
  options?: { readonly schema?: S; readonly fifo?: IsFifo },
): QueueType<InputOf<S, unknown>, IsFifo, OutputOf<S, unknown>>;
export function queue(name: string, options: { readonly schema?: Schema; readonly fifo?: boolean } = {}): object {
  const label = labelOf('queue', name);
  refuseUnknown(options, ['schema', 'fifo'], `The ${label}`, invalidDefinition);
  const schema = schemaIn(options, label);

  const type = derivedType(
    label,
    [addressOf('queue', name), SqsClients, CurrentContext],
    ({ queue: url }, connect, { environment }) =>
      connect(url, (client): Queue<unknown> => {
        const isFifo = !!options.fifo || url.endsWith('.fifo');
        const channel = channelTo(url, client, { label, isFifo, checker: new Checker(schema, label, environment) });
        return {
          url,
          send: (message, given) => sendOne(channel, message, given),
          sendAll: (messages, given) => sendMany(channel, messages, given),
        };
      }),
    { scope: 'singleton', isAwaited: true },
  );
  const resource: Resource = { name, shape: { kind: 'queue', fifo: !!options.fifo }, schema };
  deployed(type, resource, { write: [allow('sqs', ['SendMessage'])] });
  return Object.assign(type, { feed: { via: 'queue', resource, schema, read: ofQueue } });
}

interface Receipt {
  readonly Id?: string;
  readonly MD5OfMessageBody?: string;
}

function channelTo(
  QueueUrl: string,
  client: Client,
  { label, isFifo, checker }: { label: string; isFifo: boolean; checker: Checker },
): Channel {
  return {
    label,
    client,
    maxBytes: MAX_BYTES,
    optionNames: ['group', 'id', 'delay', 'attributes'],
    async prepare(message, { delay, ...options }: DelayOptions) {
      if (isFifo && delay !== undefined)
        throw invalidValue(`The ${label} is FIFO, so a single message has no delay. Give one to the queue itself.`);
      const delayed = delay !== undefined && { DelaySeconds: secondsOf(delay, 'delay', [0, MAX_DELAY_SECONDS]) };
      const { fields, bytes, sequence } = envelopeOf(options, isFifo, label);
      const MessageBody = await bodyOf(message, checker, label);
      return {
        fields: { MessageBody, ...delayed, ...fields },
        bytes: checkSize(bytes + Buffer.byteLength(MessageBody), MAX_BYTES, label),
        sequence,
      };
    },
    async sendOne(fields) {
      if (isDamaged(fields, await client.call<Receipt>('SendMessage', { QueueUrl, ...fields })))
        throw awsError({ name: DAMAGED.Code, message: DAMAGED.Message });
    },
    async sendBatch(Entries) {
      const {
        Successful = [],
        Failed = [],
        $metadata,
      } = await client.call<BatchOutput & { Successful?: Receipt[] }>('SendMessageBatch', { QueueUrl, Entries });
      const damaged = Entries.filter((entry) =>
        isDamaged(
          entry,
          Successful.find(({ Id }) => Id === entry.Id),
        ),
      );
      return { Failed: [...Failed, ...damaged.map(({ Id }) => ({ Id, ...DAMAGED }))], $metadata };
    },
  };
}

const DAMAGED = {
  Code: 'InvalidChecksumError',
  Message: 'SQS has got another body than was sent. Look for a proxy that changes requests.',
  SenderFault: true,
};

function isDamaged(fields: object, { MD5OfMessageBody: digest }: Receipt = {}): boolean {
  return (
    !!digest &&
    digest !==
      process.getBuiltinModule('crypto').createHash('md5').update(Reflect.get(fields, 'MessageBody')).digest('hex')
  );
}
