import type { TracedCall, Tracing } from 'beanboot/starter-kit';
import { DUMMY_CREDENTIALS } from '../../aws/service-settings.js';
import type { SharedSettings } from '../../aws/settings.js';
import { watcherFor } from '../../aws/timeouts.js';
import { unlessAborted } from '../unit-signal.js';
import { awsError, givenUp, isInDoubt, type AwsError } from './aws-error.js';
import { backOff, type Wait } from './back-off.js';
import { Clock } from './clock.js';
import { Connections, type Reply, type StaleSocketError } from './connections.js';
import { CredentialStore, type Credentials } from './credentials.js';
import { endpointOf } from './endpoints.js';
import { askedWait, hasStaleSignature, isThrottled, isTransient, RetryBudget } from './retry-rules.js';
import type { Protocol, Send, Target, Transport } from './service.js';
import { signed, type Unsigned } from './signing.js';
import { traceHeaders } from './trace-headers.js';

/** One call, across its attempts. */
interface Call {
  readonly target: Target;
  readonly request: Unsigned;
  readonly budget: RetryBudget;
  readonly signal: AbortSignal | undefined;
  readonly trace: TracedCall;
}

interface Failure {
  readonly error: AwsError & StaleSocketError;
  /** What was wrong with the request itself is put right, so another attempt can pass. */
  readonly isMended?: boolean;
  readonly asked?: number;
}

const THROTTLED_BASE_MS = 1000;

/** How long a start waits for a connection. */
const MAX_CONNECTING_MS = 1000;

/** Signs with `aws4` and sends with `node:https`. */
export class LightTransport implements Transport {
  private readonly credentials = new CredentialStore();
  private readonly clock = new Clock();
  private readonly opened = new Map<string, Promise<unknown>>();

  constructor(
    private readonly shared: SharedSettings & { readonly connectEarly?: boolean },
    private readonly tracing: Tracing | undefined,
    private readonly connections: Pick<Connections, 'exchange' | 'close'> = new Connections(
      watcherFor(shared, 'total'),
    ),
  ) {}

  to(target: Target): Send | Promise<Send> {
    const send = this.senderTo(target);
    // No connection outlives a snapshot.
    const isEarly = this.shared.connectEarly && process.env.AWS_LAMBDA_INITIALIZATION_TYPE !== 'snap-start';
    // What is wrong with the way there is for the first call to tell.
    return isEarly
      ? this.connect(target).then(
          () => send,
          () => send,
        )
      : send;
  }

  /** Node's agent keeps only a connection that has served a request. This one is unsigned, and asks for nothing. */
  private async connect(target: Target): Promise<void> {
    const { url } = endpointOf(target, this.shared, process.env);
    const request = { method: 'GET', url, headers: { 'X-Amzn-Trace-Id': 'Sampled=0' } } as const;
    if (!this.opened.has(url.origin))
      this.opened.set(url.origin, this.connections.exchange(request, AbortSignal.timeout(MAX_CONNECTING_MS)));
    await this.opened.get(url.origin);
  }

  senderTo(target: Target): Send {
    const { service, address } = target;
    const budget = new RetryBudget();
    let endpoint: Pick<Unsigned, 'url' | 'region'> | undefined;

    return async (operation, input, signal) => {
      endpoint ??= endpointOf(target, this.shared, process.env);
      const request = { service, ...endpoint, ...service.protocol.request(operation, input) };
      const trace = {
        service: service.id,
        operation,
        region: endpoint.region,
        about: { [service.addressInTrace]: address },
      };
      const send = (traceHeader?: string): Promise<object> =>
        this.withRetries({ target, request, budget, signal, trace }, traceHeaders(traceHeader));
      return this.tracing ? this.tracing.traceCall(trace, send) : send();
    };
  }

  close(): void {
    this.connections.close();
  }

  private async withRetries(call: Call, unsignedHeaders: Record<string, string>): Promise<object> {
    const { budget, signal, trace } = call;
    const isDynamo = call.target.service.id === 'DynamoDB';
    const maxAttempts = this.shared.maxAttempts ?? (Number(process.env.AWS_MAX_ATTEMPTS) || (isDynamo ? 4 : 3));
    const failures: Failure['error'][] = [];
    const orGiveUp = (error: unknown): never => {
      throw signal?.aborted ? givenUp(failures, false) : error;
    };

    for (trace.attempts = 1; ;) {
      const result = await this.attempt(call, unsignedHeaders).catch(orGiveUp);
      if ('output' in result) {
        budget.refill();
        return { ...result.output, $metadata: { requestId: trace.requestId } };
      }
      if (signal?.aborted) throw givenUp(failures, true);
      const { error } = result;
      // One dead socket says nothing of the service, so it is no attempt.
      const isFree = error.wasStale && !failures.some(({ wasStale }) => wasStale);
      failures.push(error);
      if (isFree) continue;

      trace.isThrottled = isThrottled(error);
      const wait = trace.attempts < maxAttempts && waitAfter(result, call, isDynamo ? 25 : 50);
      if (!wait)
        throw Object.assign(error, {
          mayBeDone: failures.some(isInDoubt),
          $metadata: { ...error.$metadata, attempts: trace.attempts },
        });
      await backOff({ ...wait, retries: trace.attempts++ - 1 }, signal).catch(orGiveUp);
    }
  }

  private async attempt(
    call: Call,
    unsignedHeaders: Record<string, string>,
  ): Promise<{ readonly output: object } | Failure> {
    const { target, signal, trace } = call;
    const found = target.settings.fakeSignature ? DUMMY_CREDENTIALS : this.credentials.get();
    const credentials = 'then' in found ? await unlessAborted(found, signal) : found;
    signal?.throwIfAborted();

    const { offset } = this.clock;
    const request = signed(call.request, credentials, this.clock.stamp());
    let reply: Reply;
    try {
      reply = await this.connections.exchange(
        { ...request, headers: { ...request.headers, ...unsignedHeaders } },
        signal,
      );
    } catch (error) {
      return { error: error as Error };
    }
    this.clock.learn(reply.headers);
    trace.status = reply.status;
    trace.requestId = requestIdOf(reply);

    const result = read(reply, target.service.protocol);
    if ('output' in result) return result;
    return { ...result, isMended: this.mends(result.error, credentials, offset), asked: askedWait(reply.headers) };
  }

  private mends(error: AwsError, credentials: Credentials, offset: number): boolean {
    if (error.name.startsWith('ExpiredToken')) return this.credentials.forget(credentials);
    return hasStaleSignature(error) || this.clock.hasMovedFrom(offset);
  }
}

/** There is none if another attempt would be of no use. */
function waitAfter(
  { error, isMended, asked }: Failure,
  { budget }: Call,
  base: number,
): Omit<Wait, 'retries'> | undefined {
  if (isThrottled(error)) return { base: THROTTLED_BASE_MS, asked };
  if (isMended || (isTransient(error) && budget.take())) return { base, asked };
}

function read(reply: Reply, protocol: Protocol): { readonly output: object } | Failure {
  const { status, headers, text } = reply;
  if (status < 200 || status >= 300) {
    const refusal = protocol.refusal(text, headers);
    return { error: awsError({ ...refusal, requestId: requestIdOf(reply) ?? refusal.requestId }, status) };
  }
  try {
    return { output: protocol.output(text) };
  } catch {
    const message = "The reply is not in the service's format. Check the endpoint, and any proxy on the way.";
    return { error: awsError({ name: 'UnreadableReply', message, requestId: requestIdOf(reply) }, status) };
  }
}

function requestIdOf({ headers }: Reply): string | undefined {
  return (headers['x-amzn-requestid'] ?? headers['x-amzn-request-id'] ?? headers['x-amz-request-id'])?.toString();
}
