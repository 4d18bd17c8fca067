import type { Call, Pipeline } from 'beanboot/starter-kit';
import type { TracedClients } from '../traced-clients.js';
import type { Tracer } from '../types.js';
import { inSubsegment } from './aws-calls.js';
import { sendSafely, type Mask } from './segment-text.js';

type Segment = NonNullable<ReturnType<Tracer['getSegment']>>;

/** Gives each invocation a segment, and traces the AWS clients. A test's double is left as it is. */
export function withSegments(
  tracer: Tracer,
  clients: TracedClients,
  pipeline: Pipeline,
  { order, mask }: { readonly order: number; readonly mask: Mask },
): Tracer {
  if (!tracer.provider || !tracer.isTracingEnabled()) return tracer;

  const traceIds = new WeakMap<Call, string | undefined>();
  clients.turnOn({
    trace: (client) => void ('middlewareStack' in client && tracer.captureAWSv3Client(client)),
    traceCall(call, send) {
      const parent = pipeline.current()?.call && tracer.getSegment();
      return parent ? inSubsegment(parent, call, send) : send();
    },
    traceId() {
      const call = pipeline.current()?.call;
      return call && traceIds.get(call);
    },
  });
  pipeline.add({
    order,
    aroundCall(call, next) {
      traceIds.set(call, tracer.getRootXrayTraceId());
      const parent = tracer.getSegment();
      return parent ? inSegment(tracer, ownCopyOf(parent), call, mask, next) : next();
    },
    // X-Ray keeps one current segment for each such context, which a record may change for a subsegment of its own.
    aroundUnit: ({ kind }, input, next) =>
      kind === 'record' ? tracer.provider.getNamespace().runAndReturn(() => next(input)) : next(input),
  });
  return tracer;
}

/** X-Ray has one object for Lambda's own segment, which it overwrites with the trace of whichever invocation asks. */
function ownCopyOf(segment: Segment): Segment {
  if (!('facade' in segment)) return segment;
  return Object.assign(Object.create(Object.getPrototypeOf(segment)), segment, { subsegments: undefined });
}

function inSegment<R>(
  tracer: Tracer,
  parent: Segment,
  { isCold }: Call,
  mask: Mask,
  next: () => Promise<R>,
): Promise<R> {
  const name = process.env._HANDLER ?? 'handler';
  const namespace = tracer.provider.getNamespace();

  return namespace.runAndReturn(async () => {
    const segment = parent.addNewSubsegment(`## ${name}`);
    sendSafely(segment, mask);
    // On Managed Instances the first goes to Lambda's store, whereas X-Ray's own code reads the second.
    tracer.setSegment(segment);
    namespace.set('segment', segment);
    tracer.putAnnotation('ColdStart', isCold);
    tracer.addServiceNameAnnotation();
    try {
      const reply = await next();
      tracer.setSegment(segment);
      tracer.addResponseAsMetadata(reply, name);
      return reply;
    } catch (error) {
      tracer.setSegment(segment);
      tracer.addErrorAsMetadata(typeof error === 'object' && error ? (error as Error) : new Error(String(error)));
      throw error;
    } finally {
      close(segment);
    }
  });
}

/** A reply that JSON cannot hold fails here first, and Lambda says so better. */
function close(segment: Segment): void {
  try {
    segment.close();
  } catch (error) {
    console.error('beanboot: the segment could not be sent:', error);
  }
}
