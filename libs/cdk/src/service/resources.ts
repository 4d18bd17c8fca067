import * as cdk from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { ResourceManifest } from '#manifest';
import { defined } from './defined.js';
import { mistake, refuseAny } from './mistakes.js';
import type { ResourceConstruct, ResourceProps } from './props.js';
import { newQueue, type Reader } from './queues.js';
import { faultsOfTable, newTable } from './tables.js';

/** A resource of the stack, with what the manifest's placeholders stand for. */
export interface Provided {
  readonly kind: ResourceManifest['kind'];
  readonly construct: ResourceConstruct;
  readonly address: string;
  readonly arn: string;
  readonly streamArn?: string;
  readonly key?: cdk.aws_kms.IKey;
}

/** For each kind, the members of its construct that have its address, its ARN and its own key. */
const MEMBERS = {
  table: ['tableName', 'tableArn', 'encryptionKey'],
  queue: ['queueUrl', 'queueArn', 'encryptionMasterKey'],
  topic: ['topicArn', 'topicArn', 'masterKey'],
  bus: ['eventBusName', 'eventBusArn', 'kmsKey'],
  bucket: ['bucketName', 'bucketArn', 'encryptionKey'],
} as const;

export function isConstruct(given: unknown): given is Construct {
  return typeof Object(given).node?.path === 'string';
}

export function provide(
  scope: Construct,
  name: string,
  declared: ResourceManifest,
  given: ResourceConstruct | ResourceProps | undefined,
  readers: readonly Reader[],
): Provided {
  const { kind, fixedBy } = declared;
  if (fixedBy && !isConstruct(given))
    throw mistake(
      scope,
      `The address of ${kind} ${name} is fixed by ${fixedBy}, so a new one would never be used. Remove that setting, or give that ${kind} in resources.`,
    );
  const construct = isConstruct(given) ? given : create(scope, name, declared, defined(given), readers);

  const [address, arn, key] = MEMBERS[kind].map((member) => Reflect.get(construct, member));
  if (!address || !arn)
    throw mistake(
      scope,
      `resources.${name} is ${construct.node.path}, which is no ${kind}. Give it a ${kind}, or props for one.`,
    );
  if ('fifo' in declared && declared.fifo !== !!Reflect.get(construct, 'fifo'))
    throw mistake(
      scope,
      `The ${kind} ${name} is declared ${declared.fifo ? 'with' : 'without'} fifo, and ${construct.node.path} differs. Make them the same.`,
    );

  const streamArn: string | undefined = Reflect.get(construct, 'tableStreamArn');
  if (declared.kind === 'table') {
    if (declared.stream && !streamArn)
      throw mistake(
        scope,
        `A handler gets the changes of table ${name}. Give ${construct.node.path} a stream of NEW_AND_OLD_IMAGES, or import it with its tableStreamArn.`,
      );
    // Indexes may be added to it later.
    scope.node.addValidation({
      validate: () => faultsOfTable(construct as cdk.aws_dynamodb.ITable, name, declared, scope),
    });
  }
  const { region, account } = placeOf(arn, scope);
  if (declared.kind === 'table' && declared.stream && region === 'other')
    throw mistake(
      scope,
      `Table ${name} is in another region, and Lambda reads only the streams of its own. Deploy its handler there.`,
    );
  // A name would mean the one in the function's own account and region.
  const needsArn = (kind === 'table' || kind === 'bus') && (region !== 'own' || account !== 'own');
  // A bus does not show its key.
  const ownKey = key ?? Reflect.get(given ?? {}, 'kmsKey');
  return {
    kind,
    construct: construct as ResourceConstruct,
    address: needsArn ? arn : address,
    arn,
    streamArn,
    key: ownKey,
  };
}

/** An imported construct may claim the stack's environment whatever its ARN says. */
function placeOf(arn: string, scope: Construct): Record<'region' | 'account', 'own' | 'other' | 'perhaps other'> {
  const stack = cdk.Stack.of(scope);
  const [, , , region, account] = arn.split(':');
  const compare = (its: string | undefined, own: string): 'own' | 'other' | 'perhaps other' => {
    if (!its || cdk.Token.isUnresolved(its) || its === own) return 'own';
    return cdk.Token.isUnresolved(own) ? 'perhaps other' : 'other';
  };
  return { region: compare(region, stack.region), account: compare(account, stack.account) };
}

function create(
  scope: Construct,
  name: string,
  declared: ResourceManifest,
  props: object,
  readers: readonly Reader[],
): ResourceConstruct {
  // No export can have this name, so no function has this id.
  const id = `${name} ${declared.kind}`;
  refuseAny(
    scope,
    props,
    ['partitionKey', 'sortKey', 'timeToLiveAttribute', 'fifo'],
    (prop) => `resources.${name} has ${prop}, which comes from the declaration of the ${declared.kind}. Say it there.`,
  );

  switch (declared.kind) {
    case 'table':
      return newTable(scope, id, declared, props);
    case 'queue':
      return newQueue(scope, id, declared.fifo, readers, props);
    case 'bucket':
      return newBucket(scope, id, props);
    case 'topic': {
      const topic = new cdk.aws_sns.Topic(scope, id, { enforceSSL: true, ...props, fifo: declared.fifo || undefined });
      if (declared.maxBytes)
        (topic.node.defaultChild as cdk.CfnResource).addPropertyOverride('MaximumMessageSize', declared.maxBytes);
      return topic;
    }
    case 'bus': {
      // CDK's own choice would be the same in two stacks that differ only by their stackName.
      const eventBusName = `${cdk.Names.uniqueResourceName(scope, { maxLength: 150 })}-${name}`;
      return new cdk.aws_events.EventBus(
        scope,
        id,
        Reflect.has(props, 'eventSourceName') ? props : { eventBusName, ...props },
      );
    }
  }
}

export function newBucket(scope: Construct, id: string, props: cdk.aws_s3.BucketProps = {}): cdk.aws_s3.Bucket {
  return new cdk.aws_s3.Bucket(scope, id, {
    removalPolicy: cdk.RemovalPolicy.RETAIN,
    blockPublicAccess: cdk.aws_s3.BlockPublicAccess.BLOCK_ALL,
    encryption: props.encryptionKey ? undefined : cdk.aws_s3.BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    ...props,
    // A function that dies during an upload cannot take its parts back.
    lifecycleRules: [{ abortIncompleteMultipartUploadAfter: cdk.Duration.days(7) }, ...(props.lifecycleRules ?? [])],
  });
}
