import type { Context } from '#context';
import { StandInServers, supplyStandIns } from './stand-ins/index.js';

/** PGlite for PostgreSQL and dynalite for DynamoDB. The contexts that it is added to share their data. */
export interface StandIns extends AsyncDisposable {
  /** Has a context use a stand-in for each database that it needs and has no address for. It must not have started. */
  readonly addTo: <C extends Context>(context: C) => C;
  /** Stops them, and drops their data. Close the contexts first. */
  close(): Promise<void>;
}

/**
 * Starts nothing until a context needs it.
 *
 * @example
 * await using standIns = createStandIns();
 * await using context = standIns.addTo(createApplication());
 */
export function createStandIns(): StandIns {
  const servers = new StandInServers({ note() {}, warn: (line) => console.warn(`beanboot: ${line}`) });
  const close = (): Promise<void> => servers.close();
  return {
    addTo(context) {
      supplyStandIns(context, servers);
      return context;
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}
