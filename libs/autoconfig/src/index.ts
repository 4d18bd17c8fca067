export {
  autoConfiguration,
  builtInAutoConfiguration,
  isAuto,
  type Auto,
  type AutoConfiguration,
  type AutoConfigurationBuilder,
} from './auto-configuration.js';
export { autoConfigure, autoConfigureFrom, type AutoConfigureOptions } from './auto-configure.js';
export type { Offer } from './selection.js';
