export {
  onBean,
  onMissing,
  queryOf,
  type BeanQuery,
  type BeanQueryArguments,
  type QueryLike,
} from './beans/on-bean.js';
export { infoOf, onBeans, onSingleCandidate, type DefinitionInfo } from './beans/on-beans.js';
export { allOf, anyOf, noneOf } from './composites.js';
export { components } from './components.js';
export { decide, type Ruling } from './decision/decide.js';
export { screen, type Screening } from './decision/screen.js';
export {
  bestByMarks,
  nameKey,
  tagKey,
  visibleIn,
  type Candidate,
  type Guarded,
  type Index,
  type Key,
} from './model/candidate.js';
export type { Condition, ConditionContext, ConditionLike, Verdict } from './model/condition.js';
export { condition, plainCondition, ruleOf, settled } from './rule.js';
export { onNodeVersion } from './host/on-node-version.js';
export { onPlatform } from './host/on-platform.js';
export { onResource } from './host/on-resource.js';
export { absenceOf, onMissingModule, onModule, packageOf } from './modules/on-module.js';
export { onModuleVersion } from './modules/on-module-version.js';
export { onProfile } from './settings/on-profile.js';
export { onProperty } from './settings/on-property.js';
export {
  builtIn,
  sharedToken,
  type StarterOfType,
  token,
  typeOf,
  type GuardedClass,
  type Token,
  type Type,
  type TypeLike,
  type Yields,
} from './model/type.js';
