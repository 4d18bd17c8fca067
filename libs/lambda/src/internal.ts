// What the starter kit and the command take from this lib.
export { requestHandler } from './handlers/lambda-handler.js';
export { Pipeline } from './pipeline/public.js';
export { ORDER, type Call, type Result, type Step, type ThroughSteps, type Unit } from './pipeline/types.js';
export {
  withNeed,
  type EventKind,
  type Feed,
  type HandlerFacts,
  type KeyAttribute,
  type Need,
  type NeedOf,
  type Resource,
  type ResourceShape,
  type Schedule,
} from './runtime/deployment.js';
export { IN_USE, type Entry } from './runtime/handler-in-use/given.js';
export { rehearsal, rehearsalsAmong } from './runtime/rehearsal.js';
export { DeadlineSettings, RehearsalSettings, REPORT_FAILURES_KEY, ReportSettings } from './runtime/settings.js';
export { fromAttributes } from './steps/validation/attributes.js';
export { describeIssues } from './steps/validation/validation.js';
export { IdempotencyStore, type IdempotencyClaim, type IdempotencyKey } from './steps/idempotency-store.js';
