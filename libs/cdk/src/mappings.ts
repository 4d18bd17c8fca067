import { CfnResource, Stack } from 'aws-cdk-lib';
import type { CfnEventSourceMapping, Function } from 'aws-cdk-lib/aws-lambda';
import { propertiesOf } from './template.js';

/** The paths of the event source mappings of a function or its aliases that would take any reply for a success. */
export function mappingsDeafToFailures(lambda: Function): string[] {
  const stack = Stack.of(lambda);
  const own = [lambda.functionName, lambda.functionArn].map((it) => JSON.stringify(stack.resolve(it)));
  const isOwn = (mapping: CfnEventSourceMapping): boolean =>
    mapping.node.scopes.some((scope) => scope === lambda || Reflect.get(scope, 'lambda') === lambda) ||
    (Stack.of(mapping) === stack && own.includes(JSON.stringify(stack.resolve(mapping.functionName))));

  return lambda.node.root.node
    .findAll()
    .filter(
      (it): it is CfnEventSourceMapping =>
        CfnResource.isCfnResource(it) && it.cfnResourceType === 'AWS::Lambda::EventSourceMapping',
    )
    .filter(
      (mapping) =>
        isOwn(mapping) &&
        !JSON.stringify(propertiesOf(mapping)?.FunctionResponseTypes ?? []).includes('ReportBatchItemFailures'),
    )
    .map(({ node }) => node.path);
}
