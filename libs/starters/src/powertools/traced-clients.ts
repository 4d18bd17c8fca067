import type { TracedCall, Tracing } from 'beanboot/starter-kit';

/** Keeps the clients that are built before the tracer, until that is on. */
export class TracedClients implements Tracing {
  readonly #waiting: object[] = [];
  #tracer: Tracing | undefined;

  trace(client: object): void {
    if (this.#tracer) this.#tracer.trace(client);
    else this.#waiting.push(client);
  }

  traceCall<R>(call: TracedCall, send: (traceHeader?: string) => Promise<R>): Promise<R> {
    return this.#tracer ? this.#tracer.traceCall(call, send) : send();
  }

  traceId(): string | undefined {
    return this.#tracer?.traceId();
  }

  turnOn(tracer: Tracing): void {
    this.#tracer = tracer;
    for (const client of this.#waiting.splice(0)) tracer.trace(client);
  }
}
