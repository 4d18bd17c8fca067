import type * as cdk from 'aws-cdk-lib';
import type { BeanbootFunction, BeanbootFunctionProps } from '../beanboot-function.js';
import type { BundleProps } from '../bundle-props.js';

export interface BeanbootServiceProps extends BundleProps {
  /** The module that exports the handlers: a path from the working directory, or a file URL. */
  readonly entry: string | URL;
  /** For the HTTP handlers. Unless this or its own default authorizer says otherwise, a caller needs IAM. */
  readonly api?: ApiProps | cdk.aws_apigatewayv2.IHttpApi;
  /** For every function. Unset, each has 512 MB and 15 seconds. */
  readonly defaults?: Omit<BeanbootFunctionProps, 'entry' | 'handler'>;
  /** By export. Their `environment` is added to that of `defaults`. */
  readonly functions?: Readonly<Record<string, ServiceFunctionProps>>;
  /** By name: a construct to use, or props for the new one. */
  readonly resources?: Readonly<Record<string, ResourceConstruct | ResourceProps>>;
}

export interface ServiceFunctionProps extends Omit<BeanbootFunctionProps, 'entry' | 'handler' | keyof BundleProps> {
  readonly trigger?: TriggerProps;
}

export type ResourceConstruct =
  cdk.aws_dynamodb.ITable | cdk.aws_sqs.IQueue | cdk.aws_sns.ITopic | cdk.aws_events.IEventBus | cdk.aws_s3.IBucket;

/** What the declaration says cannot be given here. */
export type ResourceProps =
  | Omit<cdk.aws_dynamodb.TableProps, 'partitionKey' | 'sortKey' | 'timeToLiveAttribute'>
  | Omit<cdk.aws_sqs.QueueProps, 'fifo'>
  | Omit<cdk.aws_sns.TopicProps, 'fifo'>
  | cdk.aws_events.EventBusProps
  | cdk.aws_s3.BucketProps;

type Authorizer = cdk.aws_apigatewayv2.IHttpRouteAuthorizer;

/** Who may call. */
export interface Access {
  /** As a function, it is given the service's own functions, so that one of those can be a Lambda authorizer. */
  readonly authorizer?: Authorizer | ((functions: Readonly<Record<string, BeanbootFunction>>) => Authorizer);
  readonly authorizationScopes?: string[];
  /** Opens it to the world. */
  readonly public?: boolean;
}

export interface ApiProps
  extends
    Access,
    Omit<
      cdk.aws_apigatewayv2.HttpApiProps,
      'corsPreflight' | 'defaultDomainMapping' | `defaultAuthoriz${string}` | 'defaultIntegration'
    > {
  /** The gateway then answers preflight requests itself, with no authorizer. */
  readonly cors?: cdk.aws_apigatewayv2.CorsPreflightOptions;
  readonly domain?: cdk.aws_apigatewayv2.DomainMappingOptions;
}

/** Each kind of trigger takes some of these. */
export interface TriggerProps
  extends
    Access,
    Pick<
      cdk.aws_lambda.EventSourceMappingOptions,
      | 'batchSize'
      | 'maxBatchingWindow'
      | 'maxConcurrency'
      | 'filters'
      | 'filterEncryption'
      | 'metricsConfig'
      | 'provisionedPollerConfig'
      | 'startingPosition'
      | 'retryAttempts'
      | 'maxRecordAge'
      | 'bisectBatchOnError'
      | 'parallelizationFactor'
      | 'tumblingWindow'
      | 'onFailure'
    > {
  /** With false, a schedule or a mapping is there but off. */
  readonly enabled?: boolean;
  /** For a topic, a bus or a bucket: the queue that its events come through, or props for the new one. */
  readonly queue?: cdk.aws_sqs.IQueue | cdk.aws_sqs.QueueProps;
  /** For a topic. */
  readonly filterPolicy?: cdk.aws_sns.SubscriptionOptions['filterPolicy'];
  readonly filterPolicyWithMessageBody?: cdk.aws_sns.SubscriptionOptions['filterPolicyWithMessageBody'];
  /** For a bus: a pattern for the event's detail. */
  readonly detail?: cdk.aws_events.EventPattern['detail'];
  /** For a bucket. The default is the creation of any object. Write keys as they are, without encoding. */
  readonly events?: readonly cdk.aws_s3.EventType[];
  readonly prefix?: string;
  readonly suffix?: string;
  /** For a schedule: another expression or time zone than the handler's, the event, and the queue for failed runs. */
  readonly schedule?: string;
  readonly timeZone?: string | cdk.TimeZone;
  readonly input?: object;
  readonly deadLetterQueue?: cdk.aws_sqs.IQueue;
}

/** The constructs of a function's trigger, as far as its kind has them. */
export interface TriggerParts {
  readonly routes?: readonly cdk.aws_apigatewayv2.HttpRoute[];
  readonly mapping?: cdk.aws_lambda.EventSourceMapping;
  readonly queue?: cdk.aws_sqs.IQueue;
  /** Where failed messages and runs are kept. */
  readonly deadLetterQueue?: cdk.aws_sqs.IQueue;
  /** Where a stream's failed batches are kept. */
  readonly failures?: cdk.aws_s3.IBucket;
  readonly subscription?: cdk.aws_sns.Subscription;
  readonly rule?: cdk.aws_events.Rule;
  readonly schedule?: cdk.aws_scheduler.Schedule;
}
