export { AsyncStore } from './async-store.js';
export { append } from './append.js';
export { Binding, variableFor, type BoundKey } from './binding/bind.js';
export { claimsOf, type Claim } from './binding/claims.js';
export { clearedValue } from './binding/notes.js';
export { descendantsIn, findList, listIn } from './binding/collections.js';
export {
  ignoredIfInvalid,
  prop,
  rulesOf,
  withSynonyms,
  type Bound,
  type MapProp,
  type NestedText,
  type Prop,
  type Rules,
  type Shape,
} from './binding/prop.js';
export { toDuration } from './binding/duration.js';
export { scalar as scalarProp } from './binding/prop.js';
export { toBoolean } from './binding/scalars.js';
export type { SchemaIssue, StandardSchema } from './binding/standard-schema.js';
export { LayeredEnvironment, maskSecrets, secretsOf, type Environment } from './environment.js';
export {
  BeanbootError,
  errorOf,
  invalidProperty,
  invalidSource,
  wrongState,
  type ErrorCode,
  type Problem,
} from './errors/beanboot-error.js';
export { causesOf, describeError, isStackOverflow } from './errors/causes.js';
export { didYouMean, nearest } from './errors/nearest.js';
export { IS_COMMONJS, shared } from './formats.js';
export { platformOf, PLATFORMS, rootOf, type Platform } from './host.js';
export { childKey, identityOf, kebabCase } from './keys.js';
export { MAX_DEPTH } from './limits.js';
export { loadEnvironment, type EnvironmentOptions } from './load.js';
export { UNKNOWN, type ConditionFacts, type Preflight } from './preflight.js';
export { activeProfiles } from './profiles/active-profiles.js';
export { matchesProfiles } from './profiles/expression.js';
export { isError, isPlainObject, isPromise } from './realms.js';
export { maskThrown } from './secrets/mask-thrown.js';
export { soundsSecret } from './secrets/recognize.js';
export { MASK, type Secrets } from './secrets/secrets.js';
export {
  dottedKey,
  findIn,
  NO_MEMBERS,
  type Layer,
  type Operator,
  type OriginKind,
  type Setting,
} from './sources/layer.js';
export { objectLayer, parseJsonObject, type Properties } from './sources/objects.js';
export { loadSources, type Permission, type Source } from './source.js';
export { variableLayer } from './sources/variables.js';
export { inspectUncut } from './node-util.js';
export { warnOnce } from './warnings.js';
export { Reloader, warnOfFailedReload } from './reload.js';
export { learnMembersOf } from './secrets/members.js';
