export type { BatchOptions } from './batch/batch-handler.js';
export type { BatchResponse } from './batch/batch-response.js';
export {
  dynamoDbStreamHandler,
  kinesisHandler,
  sqsHandler,
  type SqsOptions,
  type StreamOptions,
} from './batch/sources.js';
export { TumblingWindow, tumblingWindow } from './batch/tumbling-window.js';
export { DeadlineSignal } from './deadline.js';
export { ColdStart, LambdaContext, LambdaEvent, lambdaEvent, LambdaRecord, lambdaRecord } from './inputs.js';
export type { Invocation } from './extensions.js';
export type { IdempotencyOptions } from './idempotency.js';
export { Interceptor } from './interceptor.js';
export { lambdaHandler, type LambdaHandler } from './lambda-handler.js';
export { writeHttpHead, type ResponseStream } from './response-stream.js';
export { streamingHandler, type StreamingHandler } from './streaming-handler.js';
