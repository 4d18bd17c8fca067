import type { InstrumentList } from '#instruments';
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

function following(base: PowertoolsLogger, instruments: InstrumentList): PowertoolsLogger {
  return perInvocation(base, instruments, {
    copyFor({ context, isCold }) {
      // To itself, each new logger has had a cold start.
      const child = Object.assign(base.createChild(), { getColdStart: () => isCold } as object);
      if (context) child.addContext(context);
      return child;
    },
    // A child that a singleton makes for itself has to follow the invocations too.
    afterCall: (result, name, instance) =>
      name === 'createChild' && instance === base ? following(result as PowertoolsLogger, instruments) : result,
  });
}
