import type { InstrumentList, Running } from '#instruments';
import type { PowertoolsLogger } from '../types.js';
import { perInvocation } from './per-invocation.js';

/** Gives each invocation a child of the logger, with its context. A test's double is left as it is. */
export function withLogContext(base: PowertoolsLogger, instruments: InstrumentList): PowertoolsLogger {
  if (!('powertoolsLogData' in (base as object))) return base;
  const logger = following(base, instruments);
  instruments.add(({ event }, next) => {
    if (base.getLogEvent()) logger.logEventIfEnabled(event, true);
    return next();
  });
  return logger;
}

const LASTING = [
  'appendKeys',
  'appendPersistentKeys',
  'addPersistentLogAttributes',
  'removeKeys',
  'removePersistentKeys',
  'setLogLevel',
  'createChild',
];

function following(base: PowertoolsLogger, instruments: InstrumentList): PowertoolsLogger {
  return perInvocation(base, instruments, {
    copyFor: (running) => within(running, base.createChild()),
    lasting: LASTING,
    afterCall(result, name, instance) {
      if (name !== 'createChild') return result;
      const running = instruments.current();
      const child = result as PowertoolsLogger;
      // A child that a singleton makes for itself has to follow the invocations too.
      return running && instance !== base ? within(running, child) : following(child, instruments);
    },
  });
}

function within({ context, isCold }: Running, child: PowertoolsLogger): PowertoolsLogger {
  // To itself, each new logger has had a cold start.
  Object.assign(child, { getColdStart: () => isCold });
  if (context) child.addContext(context);
  return child;
}
