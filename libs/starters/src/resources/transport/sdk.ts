import type { Tracing } from 'beanboot/starter-kit';
import { DUMMY_CREDENTIALS } from '../../aws/service-settings.js';
import type { SharedSettings } from '../../aws/settings.js';
import { agentsWith } from '../../aws/timeouts.js';
import { unlessAborted } from '../unit-signal.js';
import { givenUp, isInDoubt, withRequestId, type AwsError } from './aws-error.js';
import { givenEndpoint, regionOf } from './endpoints.js';
import type { Send, Target, Transport } from './service.js';

type Handler = (args: unknown) => Promise<unknown>;

interface Command {
  readonly middlewareStack: { add(middleware: (next: Handler) => Handler, options: object): void };
}

interface Client {
  send(command: Command, options: { readonly abortSignal: AbortSignal | undefined }): Promise<object>;
  destroy(): void;
}

/** Has the AWS SDK make the calls, with a client for each service and region. */
export class SdkTransport implements Transport {
  private readonly clients = new Map<string, Client>();

  constructor(
    private readonly shared: SharedSettings,
    private readonly tracing: Tracing | undefined,
  ) {}

  async to(target: Target): Promise<Send> {
    const { Client, commands } = await target.service.loadSdk();
    const config = this.configFor(target);
    const key = `${target.service.id} ${config.region}`;
    let client = this.clients.get(key);
    if (!client) {
      this.clients.set(key, (client = new Client(config as never) as Client));
      this.tracing?.trace(client);
    }
    return (operation, input, signal) => send(client, Reflect.construct(Object(commands[operation]), [input]), signal);
  }

  close(): void {
    for (const client of this.clients.values()) client.destroy();
  }

  private configFor(target: Target): { readonly region: string | undefined; readonly [option: string]: unknown } {
    const { shared } = this;
    const endpoint = givenEndpoint(target, shared, process.env);
    return {
      region: regionOf(target, shared, process.env),
      endpoint,
      maxAttempts: shared.maxAttempts,
      requestHandler: agentsWith(shared, 'total'),
      ...(target.settings.fakeSignature && { credentials: { ...DUMMY_CREDENTIALS } }),
      // A queue checks the digests itself.
      ...(target.service.id === 'SQS' && { useQueueUrlAsEndpoint: !endpoint, md5: false }),
    };
  }
}

async function send(client: Client, command: Command, signal: AbortSignal | undefined): Promise<object> {
  if (signal?.aborted) throw givenUp([], false);
  const failures: AwsError[] = [];
  const noteFailure = (error: AwsError): never => {
    failures.push(error);
    throw error;
  };
  // The lowest place of this step lies inside the retries.
  command.middlewareStack.add((next) => (args) => next(args).catch(noteFailure), {
    step: 'finalizeRequest',
    priority: 'low',
  });
  try {
    // The SDK sleeps on between attempts.
    return await unlessAborted(client.send(command, { abortSignal: signal }), signal);
  } catch (error) {
    if (signal?.aborted)
      throw givenUp(
        failures.filter(({ name }) => name !== 'AbortError'),
        true,
      );
    throw Object.assign(withRequestId(error) as AwsError, { mayBeDone: failures.some(isInDoubt) });
  }
}
