export { BeanbootFunction, type BeanbootFunctionProps } from './beanboot-function.js';
