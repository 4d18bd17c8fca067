import type { Client, Context } from '#context';

/** A second short of the 10 s that Lambda gives to init. */
const WARN_AT_MS = 9000;

const watched = /* @__PURE__ */ new WeakSet<Context>();

/** Names what a start is waiting for, shortly before Lambda would cut it off without a word. Returns how to stop. */
export function warnOfSlowStart(
  context: Context,
  client: Client,
  { isRetry }: { readonly isRetry: boolean },
): () => void {
  if (watched.has(context)) return () => {};
  watched.add(context);
  // On Lambda the clock has been running since the process began, unless this is a retry in a later invocation.
  const onLambda = !!process.env.AWS_LAMBDA_RUNTIME_API;
  const spent = onLambda && !isRetry ? process.uptime() * 1000 : 0;
  const timer = setTimeout(
    () => {
      const pending = client.pending().join(', ');
      console.warn(
        `beanboot: the start is close to Lambda's 10 s limit for init. Still pending: ${pending || 'no bean'}. ` +
          'Check that each can reach what it connects to, or inject it with lazy().',
      );
    },
    Math.max(WARN_AT_MS - spent, 100),
  );
  if (!onLambda) timer.unref();
  return () => {
    clearTimeout(timer);
    watched.delete(context);
  };
}
