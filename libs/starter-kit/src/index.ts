// The `beanboot/starter-kit` entry: all that beanboot's own starters use beyond the other public entries.
export { sharedAutoConfiguration } from '#autoconfig';
export { sharedToken } from '#conditions';
export { derivedType, isInjected, processSingletons, propertiesIfUsed } from '#context';
export {
  ignoredIfInvalid,
  parseJsonObject,
  scalarProp,
  toBoolean,
  toDuration,
  withSynonyms,
  type OriginKind,
} from '#environment';
export {
  describeIssues,
  fromAttributes,
  IdempotencyStore,
  ORDER,
  Pipeline,
  rehearsal,
  requestHandler,
  withNeed,
  type Call,
  type Feed,
  type Need,
  type Resource,
  type IdempotencyClaim,
  type IdempotencyKey,
  type Result,
  type Step,
  type ThroughSteps,
  type Unit,
} from '#lambda';
export { markNotSecret, markSecret, maskError, maskJson } from './secrets.js';
export { originsOf, rootOf, variableFor, warn, type Origin } from './settings.js';
export { Tracing, type TracedCall } from './tracing.js';
