import type { Context } from '#context';
import { describeError, shared } from '#environment';

/** Lambda sends SIGTERM only to a function with an extension, and never to the threads of a Managed Instance. */
export function closeOnSigterm(context: Context): void {
  if (!process.env.AWS_LAMBDA_RUNTIME_API || process.env.AWS_LAMBDA_MAX_CONCURRENCY) return;
  // The signal is the process's, so both module formats share one listener.
  const contexts = shared('contexts to close', new Set<Context>());
  if (!contexts.size) process.once('SIGTERM', () => shutDown(contexts));
  contexts.add(context);
}

async function shutDown(contexts: Set<Context>): Promise<void> {
  // Listening has switched off the default, which is to end the process. Another listener may need it to live on.
  const alone = !process.listenerCount('SIGTERM');
  const closing = Array.from(contexts, (context) =>
    context.close().catch((error) => console.error(describeError(error))),
  );
  contexts.clear();
  await Promise.all(closing);
  if (alone) process.exit(0);
}
