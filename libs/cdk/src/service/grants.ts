import * as cdk from 'aws-cdk-lib';
import { fill, PLACEHOLDER, type FunctionManifest, type Statement } from '#manifest';
import { environmentOf, type BeanbootFunction } from '../beanboot-function.js';
import { mistake } from './mistakes.js';
import type { Provided } from './resources.js';

/** What a function's placeholders lead to. */
export interface Surroundings {
  resourceNamed(name: string): Provided;
  /** Whether the stack has given that resource as a construct. */
  isGiven(name: string): boolean;
  /** The function's own queue. */
  readonly queue: cdk.aws_sqs.IQueue | undefined;
}

/** Gives a function its variables and permissions, each of them once. */
export class Grants {
  readonly #statements = new Set<string>();
  readonly #variables = new Map<string, string>();

  constructor(
    private readonly lambda: BeanbootFunction,
    private readonly around: Surroundings,
  ) {}

  /** The variables that others have given the function. */
  get othersVariables(): Record<string, string> {
    return Object.fromEntries(
      Object.entries(environmentOf(this.lambda)).filter(([name, value]) => this.#variables.get(name) !== value),
    );
  }

  apply({ variables, statements }: FunctionManifest): void {
    for (const [name, value] of Object.entries(variables)) this.#set(name, value);
    for (const statement of statements) this.#allow(statement);
  }

  #set(name: string, text: string): void {
    const [value, given] = [this.#filled(text), this.othersVariables[name]];
    const [resource] = resourcesIn([text]);
    if (given !== undefined && !resource) return;
    if (given !== undefined && given !== value && resource && !this.around.isGiven(resource))
      throw mistake(
        this.lambda,
        `${name} is set by the service, to the address of ${resource}. To use one that exists, remove that variable, and give the construct in resources.`,
      );
    this.#variables.set(name, value);
    this.lambda.addEnvironment(name, value);
  }

  #allow({ actions, resources }: Statement): void {
    const identity = JSON.stringify([actions, resources]);
    if (this.#statements.has(identity)) return;
    this.#statements.add(identity);
    this.lambda.addToRolePolicy(
      new cdk.aws_iam.PolicyStatement({ actions: [...actions], resources: resources.map((it) => this.#filled(it)) }),
    );

    const keys = resourcesIn(resources).map((name) => this.around.resourceNamed(name).key);
    if (resources.includes('${trigger.arn}')) keys.push(this.around.queue?.encryptionMasterKey);
    for (const key of new Set(keys)) key?.grant(this.lambda, ...keyActionsFor(actions));
  }

  #filled(text: string): string {
    const { partition, region, account } = cdk.Stack.of(this.lambda);
    const values = {
      aws: { partition, region, account },
      trigger: { arn: this.around.queue?.queueArn },
      variables: environmentOf(this.lambda),
    };
    return fill(text, (placeholder) => {
      const [group = '', ...path] = placeholder.split('.');
      const holder: object =
        group === 'resources' ? this.around.resourceNamed(path.slice(0, -1).join('.')) : Reflect.get(values, group);
      const value: string | undefined = Reflect.get(holder, path.at(-1) ?? '');
      if (value === undefined)
        throw mistake(this.lambda, `A permission has \${${placeholder}}, which stands for nothing here.`);
      return value;
    });
  }
}

function resourcesIn(texts: readonly string[]): string[] {
  const placeholders = texts.flatMap((text) => Array.from(text.matchAll(PLACEHOLDER), ([, it = '']) => it));
  return placeholders.flatMap((it) => /^resources\.(.+)\.\w+$/.exec(it)?.[1] ?? []);
}

/** What a resource with a key of its own asks of its callers. */
function keyActionsFor(actions: readonly string[]): string[] {
  const isWriting = actions.some((action) => /:(Put|Send|Publish)/.test(action));
  if (!actions[0]?.startsWith('dynamodb:')) return ['kms:Decrypt', ...(isWriting ? ['kms:GenerateDataKey*'] : [])];
  return [
    'kms:Decrypt',
    'kms:DescribeKey',
    ...(isWriting ? ['kms:Encrypt', 'kms:ReEncrypt*', 'kms:GenerateDataKey*'] : []),
  ];
}
