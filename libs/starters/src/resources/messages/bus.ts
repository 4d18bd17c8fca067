import { CurrentContext, onModule, type Token } from 'beanboot';
import { derivedType, type Feed, type Resource } from 'beanboot/starter-kit';
import { EventBridgeSettings } from '../../aws/service-settings.js';
import { notInstalled } from '../../not-installed.js';
import { inBatches, type BatchError, type Elements, type Entry, type Leftover } from '../batches.js';
import { invalidDefinition, invalidValue, refuseUnknown } from '../errors.js';
import { addressOf, allow, deployed, labelOf } from '../resource.js';
import { Checker, schemaIn } from '../schema.js';
import type { InputOf, OutputOf, Schema } from '../../standard-schema.js';
import { awsError, type Answered } from '../transport/aws-error.js';
import { clientsOf, type Client } from '../transport/client.js';
import { jsonProtocol } from '../transport/json-protocol.js';
import type { Sdk } from '../transport/service.js';
import { bodyOf, checkSize } from './body.js';
import { ofBus } from './received.js';

/** One type of event on a bus. The message is its `detail`. */
export interface BusEvent<Message> {
  readonly publish: (message: Message) => Promise<void>;
  /** Any number of them. If some cannot be published, the error is `BATCH_FAILED`. */
  readonly publishAll: (messages: Elements<Message>) => Promise<void>;
}

export interface BusEventType<Message, Received = Message> extends Token<BusEvent<Message>>, Feed<'queue', Received> {}

export interface EventOptions<S> {
  /** Who it is from, such as the name of your service. */
  readonly source: string;
  readonly schema?: S;
}

export interface Bus {
  /** Declares a type of event, as a type that needs no definition. `type` is its `detail-type`. */
  event<S extends Schema | undefined = undefined>(
    type: string,
    options: EventOptions<S>,
  ): BusEventType<InputOf<S, object>, OutputOf<S, Record<string, unknown>>>;
}

export interface BusOptions {
  /**
   * EventBridge accepts events for a bus that does not exist, and drops them. With this, the first event waits for
   * a check of the address, which needs `events:DescribeEventBus`.
   */
  readonly verify?: boolean;
}

interface Event extends Entry {
  readonly fields: object;
}

interface Output extends Answered {
  readonly FailedEntryCount?: number;
  readonly Entries?: readonly { readonly ErrorCode?: string; readonly ErrorMessage?: string }[];
}

/** One event is under 1 MiB. A batch keeps under the lesser reading of AWS's "1 MB". */
const MAX_BYTES = 2 ** 20 - 1;
const MAX_BATCH_BYTES = 999_999;

const EventBridgeClients = /* @__PURE__ */ (() =>
  clientsOf(
    {
      id: 'EventBridge',
      signingName: 'events',
      settings: EventBridgeSettings,
      protocol: jsonProtocol('1.1', 'AWSEvents'),
      addressInTrace: 'event_bus_name',
      loadSdk,
    },
    onModule('@aws-sdk/client-eventbridge'),
  ))();

async function loadSdk(): Promise<Sdk> {
  const { EventBridgeClient, PutEventsCommand, DescribeEventBusCommand } =
    await import('@aws-sdk/client-eventbridge').catch(notInstalled);
  return {
    Client: EventBridgeClient,
    commands: { PutEvents: PutEventsCommand, DescribeEventBus: DescribeEventBusCommand },
  };
}

/**
 * Declares an EventBridge bus. Its name or ARN is the setting `<name>.bus`. What beans inject is its events.
 *
 * @example
 * const Shipped = bus('events').event('OrderShipped', { source: 'shop', schema: Order });
 */
export function bus(name: string, options: BusOptions = {}): Bus {
  const busLabel = labelOf('bus', name);
  refuseUnknown(options, ['verify'], `The ${busLabel}`, invalidDefinition);
  const resource: Resource = { name, shape: { kind: 'bus' } };
  const Address = addressOf('bus', name);

  function event(type: string, given: EventOptions<Schema>): BusEventType<unknown> {
    const label = `event ${type} on ${busLabel}`;
    refuseUnknown(given, ['source', 'schema'], `The ${label}`, invalidDefinition);
    checkNames(type, given.source, label);
    const schema = schemaIn(given, label);

    const Event = derivedType(
      label,
      [Address, EventBridgeClients, CurrentContext],
      ({ bus: address }, connect, { environment }) => {
        const heading = { EventBusName: address, Source: given.source, DetailType: type };
        const checker = new Checker(schema, label, environment);
        return connect(address, (client) => publisherOf(heading, client, { ...options, label, checker }));
      },
      { scope: 'singleton', isAwaited: true },
    );
    const kind = { source: given.source, type };
    deployed(Event, resource, {
      write: [allow('events', ['PutEvents', ...(options.verify ? ['DescribeEventBus'] : [])])],
      feeds: kind,
    });
    return Object.assign(Event, { feed: { via: 'queue' as const, resource, event: kind, schema, read: ofBus } });
  }
  return { event } as Bus;
}

function checkNames(type: unknown, source: unknown, label: string): void {
  if (typeof type !== 'string' || !type || type.length > 128)
    throw invalidDefinition(`The ${label} needs a type of 1 to 128 characters.`);
  if (typeof source !== 'string' || !source || source.length > 256 || source.startsWith('aws.'))
    throw invalidDefinition(
      `The ${label} needs a source of 1 to 256 characters, such as 'shop'. Those that begin with aws. are AWS's own.`,
    );
}

function publisherOf(
  heading: { readonly EventBusName: string; readonly Source: string; readonly DetailType: string },
  client: Client,
  { label, checker, verify }: BusOptions & { readonly label: string; readonly checker: Checker },
): BusEvent<unknown> {
  let isTrusted = !verify;

  async function prepare(message: unknown): Promise<Event> {
    const Detail = await bodyOf(message, checker, label);
    if (!Detail.startsWith('{'))
      throw invalidValue(`EventBridge takes only an object as the ${label}. Wrap the value in one.`);
    return {
      fields: { ...heading, Detail },
      bytes: checkSize(Buffer.byteLength(heading.Source + heading.DetailType + Detail), MAX_BYTES, 'a bus'),
    };
  }

  async function send(events: readonly Event[]): Promise<Leftover<Event>[]> {
    if (!isTrusted) await client.call('DescribeEventBus', { Name: heading.EventBusName });
    isTrusted = true;
    const {
      Entries = [],
      FailedEntryCount,
      $metadata,
    } = await client.call<Output>('PutEvents', {
      Entries: events.map(({ fields }) => fields),
    });
    return events.flatMap((entry, at) => {
      const { ErrorCode: name, ErrorMessage: message } =
        Entries[at] ?? (FailedEntryCount ? { ErrorCode: 'UnknownError' } : {});
      return name
        ? {
            entry,
            error: awsError({ name, message, requestId: $metadata?.requestId }),
            mayPassLater: /^(Internal(Failure|Exception)|ThrottlingException)$/.test(name),
          }
        : [];
    });
  }

  async function deliver<T>(elements: Elements<T>, toEvent: (element: T) => Event | Promise<Event>): Promise<void> {
    await inBatches(elements, toEvent, {
      what: `messages for ${label}`,
      maxCount: 10,
      maxBytes: MAX_BATCH_BYTES,
      signal: client.signal(),
      send,
    });
  }

  return {
    // EventBridge has only batches, but one message fails with its own reason.
    publish: async (message) =>
      deliver([await prepare(message)], (event) => event).catch((error: BatchError) =>
        Promise.reject(error.reasons[0]),
      ),
    publishAll: (messages) => deliver(messages, prepare),
  };
}
