export type { BatchOptions } from './handlers/batch/batch-handler.js';
export type { BatchResponse } from './handlers/batch/batch-response.js';
export {
  dynamoDbStreamHandler,
  kinesisHandler,
  sqsHandler,
  type SqsOptions,
  type StreamOptions,
} from './handlers/batch/sources.js';
export { TumblingWindow, tumblingWindow } from './handlers/batch/tumbling-window.js';
export { lambdaHandler, type LambdaHandler } from './handlers/lambda-handler.js';
export { writeHttpHead, type ResponseStream } from './handlers/response-stream.js';
export { streamingHandler, type StreamingHandler } from './handlers/streaming-handler.js';
export type { Invocation } from './pipeline/types.js';
export { DeadlineSignal } from './runtime/deadline.js';
export { ColdStart, LambdaContext, LambdaEvent, lambdaEvent, LambdaRecord, lambdaRecord } from './runtime/inputs.js';
export type { IdempotencyOptions } from './steps/idempotency.js';
export { Interceptor } from './steps/interceptors.js';
