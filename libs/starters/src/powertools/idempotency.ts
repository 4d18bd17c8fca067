import {
  anyOf,
  onModule,
  onModuleVersion,
  onProperty,
  onSingleCandidate,
  prop,
  type AutoConfiguration,
} from 'beanboot';
import { IdempotencyStore, propertiesIfUsed } from 'beanboot/starter-kit';
import { Dynamo } from '../aws/types.js';
import { ownAutoConfiguration } from '../own.js';
import { IdempotencyTable } from './idempotency-table.js';
import { flag, POWERTOOLS_VERSIONS } from './settings.js';

const Settings = propertiesIfUsed('powertools.idempotency', {
  table: prop.string().optional().describe('The DynamoDB table'),
  keyAttribute: prop.string().default('id').describe("The table's partition key, a string"),
  expiresAfter: prop.duration('s').default('1h').describe('How long work counts as done'),
  disabled: flag().default(false).describe('Does the work for every delivery, and needs no table'),
});

/** Provides what the `idempotency` option of handlers needs. */
export const powertoolsIdempotencyAutoConfiguration: AutoConfiguration = ownAutoConfiguration('powertools-idempotency')
  .when(
    onModule('@aws-lambda-powertools/idempotency', '@aws-sdk/lib-dynamodb'),
    onModuleVersion('@aws-lambda-powertools/idempotency', POWERTOOLS_VERSIONS),
  )
  .define((c) => {
    c.bean(IdempotencyStore)
      .onMissing()
      .when(
        anyOf(onProperty('powertools.idempotency.table'), onProperty('powertools.idempotency.disabled')),
        onSingleCandidate(Dynamo),
      )
      .lazy()
      .dependsOn(IdempotencyTable)
      .factory([Dynamo, Settings], async (client, settings) =>
        (await import('./invocations/idempotency-store.js')).storeOn(client, settings),
      );
  });

export default powertoolsIdempotencyAutoConfiguration;
