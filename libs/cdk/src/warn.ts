import { Annotations } from 'aws-cdk-lib';
import type { Construct } from 'constructs';

export function warn(construct: Construct, message: string): void {
  Annotations.of(construct).addWarning(`beanboot: ${message}`);
}
