import type { Dependency } from 'beanboot';
import { rehearsal } from 'beanboot/starter-kit';

interface Client {
  readonly middlewareStack: unknown;
  readonly config: unknown;
}

interface Command {
  resolveMiddleware(stack: never, config: never, options: never): (command: never) => Promise<unknown>;
}

/** Takes one command through a client of its own, which signs with made-up credentials and is answered with `reply`. */
export function rehearsalOfCall(
  name: string,
  reply: string,
  prepare: (config: object) => Promise<readonly [Client, Command]>,
): Dependency {
  return rehearsal(name, async () => {
    // From now on, newer versions of Node read the root certificates on another thread, while the SDK loads.
    const tls = process.getBuiltinModule('tls');
    const [{ middlewareStack, config }, command] = await prepare(configAnswering(reply));
    // Mocks and tracers replace `send` for all clients at once, and must not see this.
    await command.resolveMiddleware(middlewareStack as never, config as never, {} as never)(command as never);
    // The made-up transport has used neither of these.
    process.getBuiltinModule('https');
    new tls.TLSSocket(undefined as never, { secureContext: tls.createSecureContext() }).destroy();
  });
}

function configAnswering(reply: string): object {
  async function handle(): Promise<object> {
    const body = new (process.getBuiltinModule('stream').PassThrough)().end(reply);
    return { response: { statusCode: 200, headers: {}, body } };
  }
  return {
    region: process.env.AWS_REGION || 'us-east-1',
    // Left to find its own mode, the SDK may ask the metadata service.
    defaultsMode: 'legacy',
    maxAttempts: 1,
    credentials: { accessKeyId: 'rehearsal', secretAccessKey: 'rehearsal' },
    requestHandler: { handle },
  };
}
