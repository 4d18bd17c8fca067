export { onBean, onMissing, queryOf, type BeanQuery, type BeanQueryArguments } from './beans/on-bean.js';
export { infoOf, onBeans, onSingleCandidate, type DefinitionInfo } from './beans/on-beans.js';
export { allOf, anyOf, noneOf } from './composites.js';
export {
  condition,
  ruleOf,
  settled,
  type Condition,
  type ConditionContext,
  type ConditionLike,
  type Verdict,
} from './condition.js';
export { nameKey, tagKey, type Candidate, type Index, type Key } from './decision/candidate.js';
export { components } from './decision/components.js';
export { decide } from './decision/decide.js';
export { screen } from './decision/screen.js';
export { onNodeVersion } from './host/on-node-version.js';
export { onPlatform } from './host/on-platform.js';
export { onResource } from './host/on-resource.js';
export { onMissingModule, onModule, packageOf } from './modules/on-module.js';
export { onModuleVersion } from './modules/on-module-version.js';
export { onProfile } from './settings/on-profile.js';
export { onProperty } from './settings/on-property.js';
export { builtIn, token, type Token, type Type, type Yields } from './type.js';
