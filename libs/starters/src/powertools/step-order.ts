import { ORDER } from 'beanboot/starter-kit';

/** The tracer is outermost, as log lines have the trace's id. Where there is a pino logger too, that one gets the errors. */
export const STEP_ORDER = { tracer: ORDER.observe - 1, logger: ORDER.observe + 1, metrics: ORDER.observe + 2 } as const;
