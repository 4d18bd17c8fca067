import type { AwsError } from './aws-error.js';

const THROTTLED =
  /^((Request|KMS)?Throttl(ed|ing)(Exception)?|(TooManyRequests|ProvisionedThroughputExceeded|LimitExceeded|TransactionInProgress)Exception|RequestLimitExceeded|SlowDown)$/;
const TRANSIENT_NAMES = [
  'RequestTimeout',
  'RequestTimeoutException',
  'ReplicatedWriteConflictException',
  'UnreadableReply',
];
const TRANSIENT_CODES = [
  'ECONNRESET',
  'ECONNREFUSED',
  'EPIPE',
  'ETIMEDOUT',
  'EHOSTUNREACH',
  'ENETUNREACH',
  'ENOTFOUND',
  'EAI_AGAIN',
];

export function isThrottled({ name, $metadata }: AwsError): boolean {
  return $metadata?.httpStatusCode === 429 || THROTTLED.test(name);
}

export function isTransient({ name, code = '', $metadata }: AwsError & { readonly code?: string }): boolean {
  const isServerError = [500, 502, 503, 504].includes($metadata?.httpStatusCode ?? 0);
  return isServerError || TRANSIENT_NAMES.includes(name) || TRANSIENT_CODES.includes(code);
}

/** The call was frozen between signing and sending, or the clock is wrong. */
export function hasStaleSignature({ name, message }: AwsError): boolean {
  return ['RequestExpired', 'RequestTimeTooSkewed'].includes(name) || message.startsWith('Signature expired');
}

/** In milliseconds, if the reply says how long to wait. */
export function askedWait(headers: NodeJS.Dict<string | string[]>): number | undefined {
  const after = String(headers['retry-after']);
  return Number(headers['x-amz-retry-after']) || Number(after) * 1000 || Date.parse(after) - Date.now() || undefined;
}

/** As many as the SDK's budget pays for. */
const MAX_RETRIES_IN_OUTAGE = 35;

/** Keeps retries from multiplying the load on a service that is down. Any success ends the outage. */
export class RetryBudget {
  private spent = 0;

  take(): boolean {
    return this.spent++ < MAX_RETRIES_IN_OUTAGE;
  }

  refill(): void {
    this.spent = 0;
  }
}
