export { autoConfiguration, sharedAutoConfiguration, type AutoConfigurationBuilder } from './auto-configuration.js';
export { autoConfigure, autoConfigureFrom, type AutoConfigureOptions } from './auto-configure.js';
export { isAuto, type Auto, type AutoConfiguration } from './auto.js';
export type { Offer } from './offers.js';
