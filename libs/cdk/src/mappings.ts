import { CfnResource } from 'aws-cdk-lib';
import type { CfnEventSourceMapping, Function, IFunction } from 'aws-cdk-lib/aws-lambda';
import { propertiesOf } from './template.js';

/** The paths of the event source mappings of a function or its aliases that would take any reply for a success. */
export function mappingsDeafToFailures(lambda: Function): string[] {
  const all = lambda.node.root.node.findAll();
  // An alias and a version know their function.
  const targets = [lambda, ...all.filter((it) => Reflect.get(it, 'lambda') === lambda)] as IFunction[];
  const names = targets.flatMap(({ functionName, functionArn }) => [functionName, functionArn]);
  const isOwn = (mapping: CfnEventSourceMapping): boolean =>
    names.includes(mapping.functionName) || targets.some((target) => mapping.node.scopes.includes(target));

  return all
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
