import type { TracedCall } from 'beanboot/starter-kit';
import type { Tracer } from '../types.js';

type Segment = NonNullable<ReturnType<Tracer['getSegment']>>;

/** What X-Ray's segments have beyond their declarations. */
interface Trace {
  readonly trace_id?: string;
  readonly noOp?: boolean;
  readonly additionalTraceData?: object;
  readonly segment?: Trace;
}

/** Records a call as X-Ray records those of the SDK, so that its resource is on the service map. */
export async function inSubsegment<R>(
  parent: Segment,
  call: TracedCall,
  send: (traceHeader?: string) => Promise<R>,
): Promise<R> {
  const subsegment = parent.notTraced
    ? parent.addNewSubsegmentWithoutSampling(call.service)
    : parent.addNewSubsegment(call.service);
  const { trace_id: root, noOp, additionalTraceData }: Trace = (parent as Trace).segment ?? parent;
  // Lambda keeps the lineage by which it detects a loop among the additional data.
  const fields = { Root: root, Parent: subsegment.id, Sampled: parent.notTraced ? 0 : 1, ...additionalTraceData };
  const header = Object.entries(fields).map(([name, value]) => `${name}=${value}`);

  let failure: Error | undefined;
  try {
    return await send(root && !noOp ? header.join(';') : undefined);
  } catch (error) {
    failure = error as Error;
    throw error;
  } finally {
    const { operation, region, about, requestId, status, attempts = 1 } = call;
    subsegment.addAttribute('namespace', 'aws');
    subsegment.addAttribute('aws', { operation, region, request_id: requestId, retries: attempts - 1, ...about });
    if (status) subsegment.addAttribute('http', { response: { status } });
    if (failure && call.isThrottled) subsegment.addThrottleFlag();
    if (status && status >= 400 && status < 500) subsegment.addErrorFlag();
    subsegment.close(failure, true);
  }
}
