/** What Lambda's runtime knows of the current invocation. Older runtimes have less of it, or none. */
type InvokeStore = Partial<
  Record<'getXRayTraceId' | 'getTraceparent' | 'getTracestate' | 'getBaggage', () => string | undefined>
>;

/**
 * The headers that carry a trace on. Lambda's detection of loops rests on the first. X-Ray's patch of `https` looks for
 * that very spelling, and then does not record the call a second time.
 */
export function traceHeaders(ofTracer: string | undefined): Record<string, string> {
  // Importing the store's package would set a global of its own.
  const store: InvokeStore | undefined = Reflect.get(globalThis, 'awslambda')?.InvokeStore;
  const traceparent = store?.getTraceparent?.();
  const headers = {
    'X-Amzn-Trace-Id': ofTracer ?? store?.getXRayTraceId?.() ?? process.env._X_AMZN_TRACE_ID,
    ...(traceparent && { traceparent, tracestate: store?.getTracestate?.(), baggage: store?.getBaggage?.() }),
  };
  // A caller writes part of these, and Node would refuse the whole request for one odd character.
  const isSendable = (entry: [string, string | undefined]): entry is [string, string] =>
    /^[ -~]+$/.test(entry[1] ?? '');
  return Object.fromEntries(Object.entries(headers).filter(isSendable));
}
