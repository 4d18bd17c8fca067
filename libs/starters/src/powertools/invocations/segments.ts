import type { InstrumentList, Running } from '#instruments';
import type { Tracing } from '../../tracing.js';
import type { Tracer } from '../types.js';

type Segment = NonNullable<ReturnType<Tracer['getSegment']>>;

/** Gives each invocation a segment, and traces the AWS clients. A test's double is left as it is. */
export function withSegments(tracer: Tracer, tracing: Tracing, instruments: InstrumentList): Tracer {
  if (!providerOf(tracer) || !tracer.isTracingEnabled()) return tracer;

  tracing.trace = (client) => void ('middlewareStack' in client && tracer.captureAWSv3Client(client));
  tracing.clients.forEach(tracing.trace);

  const traceIds = new WeakMap<Running, string | undefined>();
  tracing.traceId = () => {
    const running = instruments.current();
    return running && traceIds.get(running);
  };
  // X-Ray keeps one current segment for each such context, which a record may change for a subsegment of its own.
  instruments.aroundPart = (serve) => providerOf(tracer).getNamespace().runAndReturn(serve);
  instruments.add((running, next) => {
    traceIds.set(running, tracer.getRootXrayTraceId());
    const parent = tracer.getSegment();
    return parent ? inSegment(tracer, ownCopyOf(parent), running, next) : next();
  });
  return tracer;
}

/** Written as a property, this name would be shortened when the package is built. */
function providerOf(tracer: Tracer): Tracer['provider'] {
  return Reflect.get(tracer, 'provider');
}

/** X-Ray has one object for Lambda's own segment, which it overwrites with the trace of whichever invocation asks. */
function ownCopyOf(segment: Segment): Segment {
  if (!('facade' in segment)) return segment;
  return Object.assign(Object.create(Object.getPrototypeOf(segment)), segment, { subsegments: undefined });
}

function inSegment<R>(tracer: Tracer, parent: Segment, { isCold }: Running, next: () => Promise<R>): Promise<R> {
  const name = process.env._HANDLER ?? 'handler';
  const namespace = providerOf(tracer).getNamespace();

  return namespace.runAndReturn(async () => {
    const segment = parent.addNewSubsegment(`## ${name}`);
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
