export { contextRunner, type ContextRunner, type RunnerContext } from './context-runner.js';
export { createStandIns, type StandIns } from './create-stand-ins.js';
export { invoke, type InvokeOptions } from './invoke.js';
export type { StreamedReply } from './recorded-stream.js';
