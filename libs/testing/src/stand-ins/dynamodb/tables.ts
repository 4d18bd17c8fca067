import { setTimeout as sleep } from 'node:timers/promises';
import { invalidProperty } from '#environment';
import type { TableSpec, TableSpecs } from '../settings.js';
import { failedWith, type Dynalite, type Input, type Item, type Reply } from './dynalite.js';
import { definitionOf, tablesIn } from './keys.js';

const USES_ITEMS = /^((Get|Put|Update|Delete|BatchGet|BatchWrite)Item|Query|Scan)$/;

const MISFITS_KEY = /schema|missing the key|type mismatch|specified index|key condition|part of the key/i;

const NOTHING_FOUND: Reply = { status: 200, body: { Items: [], Count: 0, ScannedCount: 0 } };

const settingOf = (table: string): string => `beanboot.stand-ins.tables.${table}`;

/** dynalite starts without tables. This makes those that the settings declare, and any other at its first use. */
export class Tables {
  /** The definition of each table that was made here. */
  readonly #made = new Map<string, string>();
  readonly #guessed = new Set<string>();
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly dynalite: Dynalite,
    private readonly say: (line: string) => void,
  ) {}

  declare(specs: TableSpecs): Promise<void> {
    return this.#inTurn(async () => {
      for (const [table, spec] of Object.entries(specs)) {
        await this.#make(table, spec);
        this.#guessed.delete(table);
      }
    });
  }

  async call(operation: string, input: Input): Promise<Reply> {
    let reply = await this.dynalite.call(operation, input);
    if (failedWith(reply, 'UnknownOperationException'))
      return saying(reply, `The stand-in has no ${operation}. Use DynamoDB Local, by aws.dynamodb.endpoint.`);
    if (!USES_ITEMS.test(operation) || reply.status === 200) return reply;

    if (failedWith(reply, 'ResourceNotFoundException')) {
      const [absent] = await this.#inTurn(() => this.#makeOnFirstUse(input));
      if (absent && (operation === 'Query' || operation === 'Scan')) return NOTHING_FOUND;
      if (absent) return saying(reply, `The stand-in cannot tell the key of ${absent}. Set ${settingOf(absent)}.key.`);
      reply = await this.dynalite.call(operation, input);
    }
    const { TableName = '' } = input;
    const misfits = failedWith(reply, 'ValidationException') && MISFITS_KEY.test(reply.body.message ?? '');
    return misfits && this.#guessed.has(TableName)
      ? saying(reply, `The stand-in guessed this table's key. Declare it and its indexes in ${settingOf(TableName)}.`)
      : reply;
  }

  #inTurn<T>(change: () => Promise<T>): Promise<T> {
    const result = this.#lastChange.then(change);
    this.#lastChange = result.catch(() => {});
    return result;
  }

  /** Gives the tables whose key the request does not show. */
  async #makeOnFirstUse(input: Input): Promise<string[]> {
    const absent: string[] = [];
    for (const [table, key] of tablesIn(input)) {
      if (await this.#settledStatusOf(table)) continue;
      if (!key) {
        absent.push(table);
        continue;
      }
      await this.#make(table, { key });
      this.#guessed.add(table);
      this.say(`Made the table ${table}, with the key ${key.join(', ')}. For another, set ${settingOf(table)}.key.`);
    }
    return absent;
  }

  /** A table whose definition has changed is made anew, with its items. */
  async #make(table: string, spec: TableSpec): Promise<void> {
    const definition = definitionOf(table, spec);
    const exists = await this.#settledStatusOf(table);
    if (exists && this.#made.get(table) === JSON.stringify(definition)) return;

    const created = await this.dynalite.call('CreateTable', definition);
    if (created.status !== 200 && !failedWith(created, 'ResourceInUseException'))
      throw invalidProperty(`The table ${table} cannot be made: ${created.body.message}. Mend ${settingOf(table)}.`);
    if (exists) await this.#replace(table, definition);
    await this.#settledStatusOf(table);
    this.#made.set(table, JSON.stringify(definition));
  }

  async #replace(TableName: string, definition: object): Promise<void> {
    const items = await this.#itemsOf(TableName);
    await this.dynalite.call('DeleteTable', { TableName });
    await this.#settledStatusOf(TableName);
    await this.dynalite.call('CreateTable', definition);
    await this.#settledStatusOf(TableName);
    for (const Item of items) await this.dynalite.call('PutItem', { TableName, Item });
    const lost = items.length - (await this.#itemsOf(TableName)).length;
    if (lost) this.say(`${lost} of the ${items.length} items of ${TableName} do not fit its new key, and are gone.`);
  }

  async #itemsOf(TableName: string): Promise<Item[]> {
    const pages: Item[][] = [];
    let ExclusiveStartKey: Item | undefined;
    do {
      const { body } = await this.dynalite.call('Scan', { TableName, ExclusiveStartKey });
      pages.push(body.Items ?? []);
      ExclusiveStartKey = body.LastEvaluatedKey;
    } while (ExclusiveStartKey);
    return pages.flat();
  }

  /** Waits until a table is active or gone. */
  async #settledStatusOf(TableName: string): Promise<'ACTIVE' | undefined> {
    for (;;) {
      const status = (await this.dynalite.call('DescribeTable', { TableName })).body.Table?.TableStatus;
      if (status === undefined || status === 'ACTIVE') return status;
      await sleep(2);
    }
  }
}

function saying({ status, body }: Reply, advice: string): Reply {
  return { status, body: { ...body, message: body.message ? `${body.message}. ${advice}` : advice } };
}
