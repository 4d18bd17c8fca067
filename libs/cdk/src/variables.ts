import { Stack } from 'aws-cdk-lib';
import type { CfnFunction, Function } from 'aws-cdk-lib/aws-lambda';
import { UNKNOWN } from '#environment';
import { propertiesOf } from './template.js';

/** Those of Lambda's own variables that a start may read, as far as they are the same for any function. */
export function lambdaVariables({ region }: Stack): Record<string, string> {
  return {
    AWS_REGION: region,
    AWS_DEFAULT_REGION: region,
    AWS_EXECUTION_ENV: `AWS_Lambda_${UNKNOWN}`,
    AWS_LAMBDA_FUNCTION_NAME: UNKNOWN,
    AWS_LAMBDA_FUNCTION_VERSION: UNKNOWN,
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: UNKNOWN,
    AWS_LAMBDA_LOG_GROUP_NAME: UNKNOWN,
    AWS_LAMBDA_LOG_STREAM_NAME: UNKNOWN,
    AWS_LAMBDA_INITIALIZATION_TYPE: UNKNOWN,
    AWS_ACCESS_KEY_ID: UNKNOWN,
    AWS_SECRET_ACCESS_KEY: UNKNOWN,
    AWS_SESSION_TOKEN: UNKNOWN,
    // The machine that synthesizes may have a role, which the application must not find.
    AWS_EC2_METADATA_DISABLED: 'true',
  };
}

/** The variables that a function will have: its own as they now stand, and Lambda's. */
export function variablesOf(lambda: Function, handler: string): Record<string, string> {
  const stack = Stack.of(lambda);
  const resource = lambda.node.defaultChild as CfnFunction;
  const template = propertiesOf<{ Environment?: { Variables?: object } }>(resource);
  const level: unknown = stack.resolve(resource.loggingConfig)?.applicationLogLevel;
  return asTexts(stack, {
    ...lambdaVariables(stack),
    AWS_EXECUTION_ENV: `AWS_Lambda_${lambda.runtime.name}`,
    AWS_LAMBDA_FUNCTION_NAME: resource.functionName ?? UNKNOWN,
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: resource.memorySize ?? 128,
    ...(level !== undefined && { AWS_LAMBDA_LOG_LEVEL: level }),
    _HANDLER: handler,
    ...(template ? template.Environment?.Variables : stack.resolve(resource.environment)?.variables),
  });
}

/** A value that only the deployment gives becomes `UNKNOWN`. */
export function asTexts(stack: Stack, variables: object): Record<string, string> {
  const textOf = (given: unknown): string => {
    const value: unknown = stack.resolve(given);
    return typeof value === 'object' || String(value).includes('{{resolve:') ? UNKNOWN : String(value);
  };
  return Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, textOf(value)]));
}
