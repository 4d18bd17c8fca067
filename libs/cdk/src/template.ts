import { Stack, type CfnResource } from 'aws-cdk-lib';

/** A resource's properties as the template will have them. Overrides show only there, and CDK has no public way to render one. */
export function propertiesOf<T = Record<string, unknown>>(resource: CfnResource): T | undefined {
  const rendered: { Resources?: Record<string, { Properties?: T }> } | undefined = Stack.of(resource).resolve(
    (resource as { _toCloudFormation?(): object })._toCloudFormation?.(),
  );
  return Object.values(rendered?.Resources ?? {})[0]?.Properties;
}
