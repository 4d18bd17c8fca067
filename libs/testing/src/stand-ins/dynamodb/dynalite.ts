import type { Server } from 'node:http';
import { listenOnLoopback } from '../loopback.js';

export const DYNALITE = 'dynalite';

export type DynaliteLibrary = (options: object) => Server;

/** An item or a key, in DynamoDB's JSON: `{ id: { S: 'a' } }`. */
export type Item = Readonly<Record<string, object>>;

/** The members of DynamoDB's requests that say something about a table. */
export interface Input {
  readonly TableName?: string;
  readonly Key?: Item;
  readonly Item?: Item;
  readonly RequestItems?: Readonly<
    Record<string, { readonly Keys: Item[] } | { readonly PutRequest?: Input; readonly DeleteRequest?: Input }[]>
  >;
}

export interface Reply {
  readonly status: number;
  readonly body: {
    readonly __type?: string;
    readonly message?: string;
    readonly Items?: Item[];
    readonly Count?: number;
    readonly ScannedCount?: number;
    readonly LastEvaluatedKey?: Item;
    readonly Table?: { readonly TableStatus: string };
  };
}

export interface Dynalite {
  call(operation: string, input: object): Promise<Reply>;
  close(): Promise<void>;
}

export async function startDynalite(library: DynaliteLibrary): Promise<Dynalite> {
  const { port, close } = await listenOnLoopback(library({ createTableMs: 0, deleteTableMs: 0, updateTableMs: 0 }));
  async function call(operation: string, input: object): Promise<Reply> {
    const headers = {
      'content-type': 'application/x-amz-json-1.0',
      'x-amz-target': `DynamoDB_20120810.${operation}`,
      // It demands the parts of a signature, and checks none.
      'x-amz-date': '20260101T000000Z',
      authorization: 'AWS4-HMAC-SHA256 Credential=dummy, SignedHeaders=host, Signature=dummy',
    };
    const response = await fetch(`http://127.0.0.1:${port}`, { method: 'POST', headers, body: JSON.stringify(input) });
    return { status: response.status, body: JSON.parse((await response.text()) || '{}') };
  }
  return { call, close };
}

export const failedWith = ({ body }: Reply, name: string): boolean => !!body.__type?.endsWith(`#${name}`);
