import { onModule, type Token } from 'beanboot';
import { DynamoSettings } from '../../aws/service-settings.js';
import { notInstalled } from '../../not-installed.js';
import type { Checker } from '../schema.js';
import { clientsOf, type Client, type Connect } from '../transport/client.js';
import { jsonProtocol } from '../transport/json-protocol.js';
import type { Sdk } from '../transport/service.js';
import type { Layout } from './layout.js';

/** A table in one context: its declaration, its address, and the way there. */
export interface Site extends Layout {
  readonly name: string;
  readonly client: Client;
  readonly checker: Checker;
}

export const DynamoClients: Token<Connect> = /* @__PURE__ */ (() =>
  clientsOf(
    {
      id: 'DynamoDB',
      signingName: 'dynamodb',
      settings: DynamoSettings,
      protocol: jsonProtocol('1.0', 'DynamoDB_20120810'),
      addressInTrace: 'table_name',
      loadSdk,
    },
    onModule('@aws-sdk/client-dynamodb'),
  ))();

async function loadSdk(): Promise<Sdk> {
  const {
    DynamoDBClient: Client,
    GetItemCommand: GetItem,
    PutItemCommand: PutItem,
    UpdateItemCommand: UpdateItem,
    DeleteItemCommand: DeleteItem,
    QueryCommand: Query,
    ScanCommand: Scan,
    BatchGetItemCommand: BatchGetItem,
    BatchWriteItemCommand: BatchWriteItem,
    TransactWriteItemsCommand: TransactWriteItems,
  } = await import('@aws-sdk/client-dynamodb').catch(notInstalled);
  return {
    Client,
    commands: {
      GetItem,
      PutItem,
      UpdateItem,
      DeleteItem,
      Query,
      Scan,
      BatchGetItem,
      BatchWriteItem,
      TransactWriteItems,
    },
  };
}
