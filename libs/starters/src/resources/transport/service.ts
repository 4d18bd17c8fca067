import type { Token } from 'beanboot';
import type { OwnSettings } from '../../aws/service-settings.js';
import type { Refusal } from './aws-error.js';

export type Headers = Readonly<Record<string, string | string[] | undefined>>;

/** How a service's calls and replies are written. Inputs and outputs have the shapes of the SDK's. */
export interface Protocol {
  request(operation: string, input: object): { readonly headers: Record<string, string>; readonly body: string };
  /** It throws if the text is no reply of this protocol. */
  output(text: string): object;
  refusal(text: string, headers: Headers): Refusal;
}

/** The SDK's client for a service, and its commands by operation. */
export interface Sdk {
  readonly Client: new (config: never) => object;
  readonly commands: Readonly<Record<string, new (input: never) => object>>;
}

/** What the transports have to know of one of AWS's services. */
export interface Service {
  /** As the SDK, X-Ray and `AWS_ENDPOINT_URL_<SERVICE>` have it. */
  readonly id: 'DynamoDB' | 'SQS' | 'SNS' | 'EventBridge';
  /** In its host's name, and in a signature. */
  readonly signingName: string;
  readonly settings: Token<OwnSettings>;
  readonly protocol: Protocol;
  /** X-Ray's name for a resource's address. */
  readonly addressInTrace: string;
  loadSdk(): Promise<Sdk>;
}

/** Where a resource is. */
export interface Target {
  readonly service: Service;
  /** Its name, ARN or URL. */
  readonly address: string;
  readonly settings: OwnSettings;
}

/** Makes a call, with retries. It gives up when the signal fires. */
export type Send = (operation: string, input: object, signal: AbortSignal | undefined) => Promise<object>;

/** Carries the calls of a context's tables, queues, topics and buses. */
export interface Transport {
  to(target: Target): Send | Promise<Send>;
  close(): void;
}
