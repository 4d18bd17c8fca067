export { BeanbootFunction, type BeanbootFunctionProps } from './beanboot-function.js';
export { BeanbootService } from './service/beanboot-service.js';
export type { BeanbootServiceProps, TriggerParts } from './service/props.js';
export type { Manifest } from '#manifest';
