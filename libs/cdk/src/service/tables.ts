import * as cdk from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { ResourceManifest } from '#manifest';
import { propertiesOf } from '../template.js';
import { warn } from '../warn.js';

type Declared = Extract<ResourceManifest, { kind: 'table' }>;

export function newTable(
  scope: Construct,
  id: string,
  { key, indexes, ttl, stream }: Declared,
  props: Partial<cdk.aws_dynamodb.TableProps>,
): cdk.aws_dynamodb.Table {
  const { BillingMode, StreamViewType, Table } = cdk.aws_dynamodb;
  const isProvisioned = props.readCapacity !== undefined || props.writeCapacity !== undefined;
  const table = new Table(scope, id, {
    billingMode: isProvisioned ? BillingMode.PROVISIONED : BillingMode.PAY_PER_REQUEST,
    removalPolicy: cdk.RemovalPolicy.RETAIN,
    stream: stream && StreamViewType.NEW_AND_OLD_IMAGES,
    ...(props.pointInTimeRecovery === undefined && {
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
    }),
    ...props,
    ...keyProps(key),
    timeToLiveAttribute: ttl,
  });
  for (const [indexName, parts] of Object.entries(indexes))
    table.addGlobalSecondaryIndex({ indexName, ...keyProps(parts) });
  return table;
}

function keyProps(parts: Declared['key']): {
  readonly partitionKey: cdk.aws_dynamodb.Attribute;
  readonly sortKey?: cdk.aws_dynamodb.Attribute;
} {
  const [partitionKey, sortKey] = parts as [cdk.aws_dynamodb.Attribute, cdk.aws_dynamodb.Attribute?];
  return { partitionKey, sortKey };
}

interface Keyed {
  readonly IndexName?: string;
  readonly KeySchema: readonly { readonly AttributeName: string }[];
  readonly Projection?: { readonly ProjectionType?: string };
}

interface Template extends Keyed {
  readonly AttributeDefinitions: readonly { readonly AttributeName: string; readonly AttributeType: string }[];
  readonly GlobalSecondaryIndexes?: readonly Keyed[];
  readonly LocalSecondaryIndexes?: readonly Keyed[];
  readonly StreamSpecification?: { readonly StreamViewType: string };
  readonly TimeToLiveSpecification?: { readonly AttributeName?: string };
}

/** Where a table differs from its declaration. An imported one does not tell. */
export function faultsOfTable(
  table: cdk.aws_dynamodb.ITable,
  name: string,
  declared: Declared,
  scope: Construct,
): string[] {
  const resource = table.node.defaultChild;
  const template = resource && cdk.CfnResource.isCfnResource(resource) ? propertiesOf<Template>(resource) : undefined;
  if (!template?.KeySchema) return [];
  const { AttributeDefinitions, GlobalSecondaryIndexes = [], LocalSecondaryIndexes = [] } = template;
  const { path } = table.node;

  const spelt = (attribute: string, type: string | undefined): string =>
    type === 'S' ? attribute : `${attribute}:${type}`;
  function keyFaults(what: string, wanted: Declared['key'], { KeySchema }: Keyed): string[] {
    const own = wanted.map((it) => spelt(it.name, it.type)).join(', ');
    const actual = KeySchema.map(({ AttributeName: it }) =>
      spelt(it, AttributeDefinitions.find(({ AttributeName }) => AttributeName === it)?.AttributeType),
    ).join(', ');
    return own === actual
      ? []
      : [`${what} is declared with the key [${own}], and ${path} has [${actual}]. Make them the same.`];
  }
  function indexFaults([indexName, wanted]: [string, Declared['key']]): string[] {
    const index = [...GlobalSecondaryIndexes, ...LocalSecondaryIndexes].find(
      ({ IndexName }) => IndexName === indexName,
    );
    if (!index) return [`Table ${name} is declared with the index ${indexName}, which ${path} lacks. Add it there.`];
    if (index.Projection?.ProjectionType !== 'ALL')
      warn(scope, `The index ${indexName} of ${path} gives only some attributes, though its items are typed as whole.`);
    return keyFaults(`The index ${indexName} of table ${name}`, wanted, index);
  }

  if (declared.ttl && template.TimeToLiveSpecification?.AttributeName !== declared.ttl)
    warn(
      scope,
      `Items of table ${name} are never deleted when they expire. Give ${path} the timeToLiveAttribute ${declared.ttl}.`,
    );
  const lacksImages = declared.stream && template.StreamSpecification?.StreamViewType !== 'NEW_AND_OLD_IMAGES';
  return [
    ...keyFaults(`Table ${name}`, declared.key, template),
    ...Object.entries(declared.indexes).flatMap(indexFaults),
    ...(lacksImages
      ? [`A handler gets the changes of table ${name}. Give ${path} a stream of NEW_AND_OLD_IMAGES.`]
      : []),
  ];
}
