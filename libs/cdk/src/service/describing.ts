import * as cdk from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { UNKNOWN } from '#environment';
import type { Manifest } from '#manifest';
import { asTexts, lambdaVariables } from '../variables.js';
import { describeInWorker, type StagedBundle } from '../worker.js';
import { mistake } from './mistakes.js';

/** The manifest of a bundle for functions with these variables, or of only one of them. */
export function manifestOf(
  scope: Construct,
  staged: StagedBundle,
  environment: Readonly<Record<string, string>>,
  only?: string,
): Manifest {
  const stack = cdk.Stack.of(scope);
  const variables = asTexts(stack, { ...lambdaVariables(stack), ...environment });
  const placeholders = Object.entries({
    AWS_REGION: 'aws.region',
    AWS_DEFAULT_REGION: 'aws.region',
    ...Object.fromEntries(Object.keys(environment).map((name) => [name, `variables.${name}`])),
  });
  const deployed = placeholders
    .filter(([name]) => variables[name] === UNKNOWN)
    .map(([name, placeholder]) => [name, { placeholder, isArn: isArn(name, environment[name] ?? '', stack) }]);

  const result = describeInWorker({ ...staged, variables, deployed: Object.fromEntries(deployed), only });
  if ('failure' in result) throw mistake(scope, result.failure);
  if (result.problems.length)
    throw mistake(scope, `The service cannot be deployed.\n\n${result.problems.join('\n\n')}`);
  return result.manifest;
}

/** A secret's id may be its name or its ARN, and a policy has to know which. Where a token does not tell, its variable's name does. */
function isArn(name: string, value: string, stack: cdk.Stack): boolean {
  const token = cdk.Tokenization.reverse(value, { failConcat: false });
  if (cdk.Reference.isReference(token)) {
    const type: unknown = Reflect.get(token.target, 'cfnResourceType');
    if (String(type).startsWith('AWS::SecretsManager::') || /Arn$/.test(token.displayName)) return true;
  }
  return (
    /arn$/i.test(name) ||
    value.startsWith('arn:') ||
    /^\{"Fn::Join":\["",\["arn:/.test(JSON.stringify(stack.resolve(value)))
  );
}
