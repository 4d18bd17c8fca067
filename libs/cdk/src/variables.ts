import { Stack } from 'aws-cdk-lib';
import type { CfnFunction, Function } from 'aws-cdk-lib/aws-lambda';
import { UNKNOWN } from '#environment';

/** The variables that a function will have: its own as they now stand, and those of Lambda's that a start may read. */
export function variablesOf(lambda: Function, handler: string): Record<string, string> {
  const stack = Stack.of(lambda);
  const resource = lambda.node.defaultChild as CfnFunction;
  const textOf = (given: unknown): string => {
    const value: unknown = stack.resolve(given);
    return typeof value === 'object' || String(value).includes('{{resolve:') ? UNKNOWN : String(value);
  };

  const own = ownVariablesOf(resource);
  const level: unknown = stack.resolve(resource.loggingConfig)?.applicationLogLevel;
  const all = {
    AWS_REGION: stack.region,
    AWS_DEFAULT_REGION: stack.region,
    AWS_EXECUTION_ENV: `AWS_Lambda_${lambda.runtime.name}`,
    AWS_LAMBDA_FUNCTION_NAME: resource.functionName ?? UNKNOWN,
    AWS_LAMBDA_FUNCTION_VERSION: UNKNOWN,
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: resource.memorySize ?? 128,
    AWS_LAMBDA_LOG_GROUP_NAME: UNKNOWN,
    AWS_LAMBDA_LOG_STREAM_NAME: UNKNOWN,
    AWS_LAMBDA_INITIALIZATION_TYPE: UNKNOWN,
    AWS_ACCESS_KEY_ID: UNKNOWN,
    AWS_SECRET_ACCESS_KEY: UNKNOWN,
    AWS_SESSION_TOKEN: UNKNOWN,
    ...(level !== undefined && { AWS_LAMBDA_LOG_LEVEL: level }),
    // The machine that synthesizes may have a role, which the application must not find.
    AWS_EC2_METADATA_DISABLED: 'true',
    _HANDLER: handler,
    ...own,
  };
  return Object.fromEntries(Object.entries(all).map(([name, value]) => [name, textOf(value)]));
}

/** Overrides show only in the template, and CDK has no public way to render one resource. */
function ownVariablesOf(resource: CfnFunction): Record<string, unknown> {
  const stack = Stack.of(resource);
  const rendered:
    { Resources?: Record<string, { Properties?: { Environment?: { Variables?: object } } }> } | undefined =
    stack.resolve((resource as { _toCloudFormation?(): object })._toCloudFormation?.());
  const [template] = Object.values(rendered?.Resources ?? {});
  return {
    ...(template ? template.Properties?.Environment?.Variables : stack.resolve(resource.environment)?.variables),
  };
}
