export type { BeanbootOptions } from './options.js';
export { beanboot } from './plugin.js';
