export { assemble, type Assembled, type Found, type Survey } from './assemble.js';
export {
  fill,
  PLACEHOLDER,
  type FunctionManifest,
  type Manifest,
  type ResourceManifest,
  type Statement,
  type Trigger,
} from './format.js';
export { DEFAULT_ROUTE, shapeOfRoute } from './routes.js';
export { scheduleFault } from './schedule.js';
