import type { Call, Pipeline } from 'beanboot/starter-kit';
import { changeLines, sampleRateOf, setColdStart } from './internals.js';
import type { PowertoolsLogger } from '../types.js';
import { facadeOf, libraryOf } from './facade.js';

type Mask = (line: string) => string;

const METHODS = [
  'createChild',
  'addContext',
  'appendKeys',
  'getLogEvent',
  'logEventIfEnabled',
  'refreshSampleRateCalculation',
];

const LASTING = [
  'appendKeys',
  'appendPersistentKeys',
  'addPersistentLogAttributes',
  'removeKeys',
  'removePersistentKeys',
  'setLogLevel',
  'createChild',
];

/** Gives each call a child of the logger, with its context, and masks the lines of all. A test's double is left as it is. */
export function withLogContext(
  base: PowertoolsLogger,
  pipeline: Pipeline,
  { order, mask }: { readonly order: number; readonly mask: Mask },
): PowertoolsLogger {
  const library = libraryOf(base, METHODS);
  // A class that a test has mocked as a whole has the methods, and they give nothing.
  if (!library || !Reflect.apply(Reflect.get(library, 'getLevelName'), base, [])) return base;

  const logger = following(base, library, pipeline, mask);
  pipeline.add({
    order,
    aroundCall({ event }, next) {
      if (base.getLogEvent()) logEvent(logger, event);
      return next();
    },
    logError: (error, message = 'Unhandled error') => logger.error(message, { error }),
  });
  return logger;
}

function logEvent(logger: PowertoolsLogger, event: unknown): void {
  try {
    logger.logEventIfEnabled(event, true);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    logger.warn('The event nests too deeply to be logged.');
  }
}

function following(base: PowertoolsLogger, library: object, pipeline: Pipeline, mask: Mask): PowertoolsLogger {
  undoSampling(base);
  changeLines(base, mask);
  const { facade } = facadeOf(base, pipeline, {
    library,
    copyFor: (call) => within(call, base.createChild(), mask),
    lasting: LASTING,
    afterCall(result, name, { owner, call }) {
      if (name !== 'createChild') return result;
      const child = result as PowertoolsLogger;
      // A child that a singleton makes for itself has to follow the calls too.
      return owner ? within(call, child, mask) : following(child, library, pipeline, mask);
    },
  });
  return facade;
}

function within(call: Call | undefined, child: PowertoolsLogger, mask: Mask): PowertoolsLogger {
  changeLines(child, mask);
  if (!call) return child;
  setColdStart(child, call.isCold);
  if (call.context) child.addContext(call.context);
  return child;
}

/** Enough for all but a rate so near to 1 that it makes no difference. */
const MAX_DRAWS = 1000;

/**
 * A logger is sampled as it is made, and its children start from its level. Each call's copy is to be sampled for
 * itself, so the logger that they come from draws again until it is not.
 */
function undoSampling(logger: PowertoolsLogger): void {
  const rate = sampleRateOf(logger);
  if (rate <= 0 || rate >= 1 || logger.getLevelName() !== 'DEBUG') return;
  // Each draw that comes out as DEBUG would log a line.
  const own = Object.getOwnPropertyDescriptor(logger, 'debug');
  logger.debug = () => {};
  for (let draws = 0; draws < MAX_DRAWS && logger.getLevelName() === 'DEBUG'; draws++)
    logger.refreshSampleRateCalculation();
  if (own) Object.defineProperty(logger, 'debug', own);
  else Reflect.deleteProperty(logger, 'debug');
}
