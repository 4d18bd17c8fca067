// What a handler finds in a queue's record, for each kind of resource that can have sent it.
import type { SQSRecord } from 'aws-lambda';

/** Text that is no JSON stays text, for the schema to judge. Middleware may have parsed it already. */
export function parsed(text: unknown): unknown {
  if (typeof text !== 'string') return text;
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    return text;
  }
}

/** A queue's own message is never taken for an envelope, unless the handler says that it may be one. */
export function ofQueue({ body }: SQSRecord, { unwrap }: { readonly unwrap?: boolean }): unknown[] {
  return [unwrap ? outOfEventBridge(outOfSns(parsed(body))) : parsed(body)];
}

/** It has an envelope unless the subscription is raw. */
export function ofTopic({ body }: SQSRecord, { unwrap = true }: { readonly unwrap?: boolean }): unknown[] {
  return [unwrap ? outOfSns(parsed(body)) : parsed(body)];
}

export function ofBus({ body }: SQSRecord, { unwrap = true }: { readonly unwrap?: boolean }): unknown[] {
  return [unwrap ? outOfEventBridge(parsed(body)) : parsed(body)];
}

export function outOfSns(value: unknown): unknown {
  const { Type, TopicArn, Message } = Object(value);
  return Type === 'Notification' && TopicArn && Message !== undefined ? parsed(Message) : value;
}

function outOfEventBridge(value: unknown): unknown {
  const { 'detail-type': type, source, detail } = Object(value);
  return type !== undefined && source !== undefined && detail !== undefined ? detail : value;
}
