import { advice, bind, plannerOf, processSingletons, type Context } from '#context';
import { rootOf, wrongState, type LayeredEnvironment, type Properties, type Source } from '#environment';
import { findPackage } from '#installed';
import { Dynamo } from 'beanboot/starters/aws';
import { howToInstall } from './library.js';
import { PGLITE } from './postgres/session.js';
import type { Servers } from './servers.js';
import { StandInSettings } from './settings.js';

const POSTGRES_ADDRESSES = ['postgres.url', 'database.url', 'postgres.host'];

/** A plan of a copy of the context, which builds nothing. */
interface Trial {
  readonly problems: readonly string[];
  /** There is none if a source failed. */
  readonly environment: LayeredEnvironment | undefined;
}

/** Gives a context one more source of settings, which has the address of each stand-in that it needs. */
export function supplyStandIns(context: Context, servers: Servers, { forDynamo = true } = {}): void {
  const planner = plannerOf(context);
  const { options } = planner;
  if (planner.currentStage)
    throw wrongState('This context has started. Add stand-ins before that, and so before making its handlers.');
  let hint: string | undefined;
  let dynamoUrl: string | undefined;

  async function tryWith(more: Properties): Promise<Trial> {
    const copy = planner.copy({
      ...options,
      timing: undefined,
      properties: { ...options.properties, ...more, 'beanboot.main.lazy-initialization': false },
    });
    const { problems } = await copy.report();
    return { problems: problems.map(({ message }) => message), environment: plannerOf(copy).environment };
  }

  /** Having `pg` installed is not enough, since a service may do without a database unless it is given one. */
  async function addressWouldHelp({ problems }: Trial): Promise<boolean> {
    if (!problems.length) return false;
    const remaining = (await tryWith(postgresSettings('postgres://127.0.0.1/postgres'))).problems;
    return problems.some((problem) => !remaining.includes(problem));
  }

  async function forPostgres(trial: Trial, environment: LayeredEnvironment, isWanted?: boolean): Promise<Properties> {
    if (isSet(environment, POSTGRES_ADDRESSES) || !(isWanted ?? (await addressWouldHelp(trial)))) return {};
    const url = await servers.postgresUrl(rootOf(environment));
    hint = url ? undefined : howToInstall('PostgreSQL', PGLITE);
    return url ? postgresSettings(url) : {};
  }

  async function load(given: LayeredEnvironment): Promise<Properties> {
    const root = rootOf(given);
    const hasPostgres = !!findPackage('pg', root);
    const hasDynamo = forDynamo && !!findPackage('@aws-sdk/client-dynamodb', root);
    if (!hasPostgres && !hasDynamo) return {};

    // Unlike what a source is given, this has the settings of all the other sources.
    const trial = await tryWith({});
    const environment = trial.environment ?? given;
    const { postgres, tables } = await bind(StandInSettings, environment);
    const url = hasDynamo ? await servers.awsUrl(root, tables) : undefined;
    dynamoUrl = url && (dynamoAddressIn(environment) ?? url) === url ? url : undefined;
    return {
      ...(hasPostgres && (await forPostgres(trial, environment, postgres))),
      ...(dynamoUrl && dynamoSettings(dynamoUrl, environment)),
    };
  }

  const source: Source = { name: 'stand-ins', load: ({ environment }) => load(environment as LayeredEnvironment) };
  planner.options = { ...options, sources: [...(options.sources ?? []), source] };
  context.import(
    advice(() => hint),
    processSingletons([Dynamo], [], async (client) => {
      // A test's double has no config, and a client of the application's own may have another address.
      const endpoint = await client.config?.endpoint?.();
      if (dynamoUrl?.endsWith(`//${endpoint?.hostname}:${endpoint?.port}`)) await servers.expectDynamoCalls();
      return client;
    }),
  );
}

/** The URL is there under each name that a placeholder may have for it. TLS and IAM are meant for the real server. */
function postgresSettings(url: string): Properties {
  return {
    'postgres.url': url,
    'database.url': url,
    POSTGRES_URL: url,
    DATABASE_URL: url,
    'postgres.ssl': 'off',
    'postgres.iam': false,
  };
}

function dynamoSettings(endpoint: string, environment: LayeredEnvironment): Properties {
  const region = isSet(environment, ['aws.dynamodb.region', 'aws.region']) ? undefined : 'us-east-1';
  return { 'aws.dynamodb': { endpoint, fakeSignature: true, ...(region && { region }) } };
}

function dynamoAddressIn(environment: LayeredEnvironment): string | undefined {
  const { AWS_ENDPOINT_URL_DYNAMODB, AWS_ENDPOINT_URL } = environment.options.env;
  const inSettings = ['aws.dynamodb.endpoint', 'aws.endpoint'].map((key) => textOf(environment, key));
  return [...inSettings, AWS_ENDPOINT_URL_DYNAMODB, AWS_ENDPOINT_URL].find(Boolean);
}

function isSet(environment: LayeredEnvironment, keys: readonly string[]): boolean {
  return keys.some((key) => textOf(environment, key));
}

function textOf(environment: LayeredEnvironment, key: string): string | undefined {
  try {
    return environment.get(key)?.trim();
  } catch {
    // Its placeholder names something that is unset, as a variable that only the deployment gives.
    return undefined;
  }
}
