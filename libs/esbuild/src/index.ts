export { beanboot, type BeanbootOptions } from './plugin.js';
