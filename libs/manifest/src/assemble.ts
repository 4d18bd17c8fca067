import type { HandlerFacts, Need } from '#lambda';
import type { FunctionManifest, Manifest, Statement } from './format.js';
import { loopsAmong } from './loops.js';
import { gatherResources, type Mention } from './resources.js';
import { routeClashes } from './routes.js';
import { statementsFor, triggerFaults, triggersOf } from './triggers.js';

/** A need that a function's plans have. */
export interface Found extends Need {
  /** There is none if its address is demanded, but nothing would use it. */
  readonly chain: readonly string[] | undefined;
  readonly onlyIf: readonly string[];
  /** The variable that takes its resource's address, and what would beat that. */
  readonly variable?: string;
  readonly fixedBy?: string;
}

/** What planning has found out about one function. */
export interface Survey {
  readonly name: string;
  readonly facts: HandlerFacts;
  /** Those that steer beanboot itself. */
  readonly variables: Readonly<Record<string, string>>;
  readonly found: readonly Found[];
  readonly warnings: readonly string[];
}

export interface Assembled {
  readonly manifest: Manifest;
  /** With any, it cannot be deployed. */
  readonly problems: readonly string[];
}

export function assemble(given: readonly Survey[]): Assembled {
  const surveys = given.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const functions = Object.fromEntries(surveys.map((survey) => [survey.name, functionOf(survey)]));
  const { resources, problems: clashes } = gatherResources(surveys.flatMap(mentionsIn));
  const faults = Object.entries(functions).flatMap(([name, { triggers }]) =>
    triggers.flatMap(triggerFaults).map((fault) => `The trigger of ${name} is wrong. ${fault}`),
  );
  const problems = [...clashes, ...(faults.length ? faults : routeClashes(functions)), ...crowdedStreams(surveys)];

  const wired = surveys.map(({ name, facts, found }) => ({
    name,
    triggers: triggersOf(facts),
    needs: found.filter(({ chain }) => chain),
  }));
  const warnings = new Set([
    ...surveys.flatMap((it) => it.warnings),
    ...loopsAmong(wired),
    ...sharedQueues(surveys),
    ...fixedAddresses(resources),
  ]);
  return { manifest: { version: 1, resources, functions, warnings: [...warnings] }, problems };
}

function functionOf({ name, facts, variables, found }: Survey): FunctionManifest {
  const addresses = found.flatMap(({ resource, variable, fixedBy }) =>
    resource && variable && !fixedBy ? [[variable, `\${resources.${resource.name}.address}`]] : [],
  );
  const triggers = triggersOf(facts);
  return {
    variables: { ...variables, ...Object.fromEntries(addresses.sort()) },
    statements: [...statementsOf(found), ...triggers.flatMap((trigger) => statementsFor(trigger, name))],
    triggers,
  };
}

/** Each is there once, with a chain that always holds if there is one. */
function statementsOf(found: readonly Found[]): Statement[] {
  const statements = new Map<string, Statement>();
  for (const { resource, permissions, chain: because, onlyIf } of found.toSorted(
    (a, b) => a.onlyIf.length - b.onlyIf.length,
  )) {
    if (!because) continue;
    for (const { actions, resources: given } of permissions) {
      const resources = given.map((arn) =>
        resource ? arn.replace('${arn}', () => `\${resources.${resource.name}.arn}`) : arn,
      );
      const key = JSON.stringify([resources[0], actions, resources]);
      if (!statements.has(key)) statements.set(key, { actions, resources, because, ...(onlyIf.length && { onlyIf }) });
    }
  }
  return [...statements].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, statement]) => statement);
}

function mentionsIn({ name: by, facts: { feed }, found }: Survey): Mention[] {
  const used = found.flatMap(({ resource, fixedBy }) => (resource ? { resource, by, fixedBy } : []));
  return feed ? [{ resource: feed.resource, by, isStreamed: feed.via === 'stream' }, ...used] : used;
}

/** The names of the handlers of each resource of a kind. */
function handlersOf(kind: string, surveys: readonly Survey[]): [resource: string, handlers: string[]][] {
  const handlers = new Map<string, string[]>();
  for (const { name, facts } of surveys) {
    const resource = facts.feed?.resource;
    if (resource?.shape.kind === kind) handlers.set(resource.name, [...(handlers.get(resource.name) ?? []), name]);
  }
  return [...handlers];
}

function crowdedStreams(surveys: readonly Survey[]): string[] {
  return handlersOf('table', surveys)
    .filter(([, names]) => names.length > 2)
    .map(
      ([table, names]) =>
        `${names.join(', ')} all read the stream of table ${table}, and DynamoDB allows two readers. Have one pass the changes on to a topic.`,
    );
}

function fixedAddresses(resources: Manifest['resources']): string[] {
  return Object.entries(resources).flatMap(([name, { kind, fixedBy }]) =>
    fixedBy
      ? `The address of ${kind} ${name} is fixed by ${fixedBy}, so no variable gives it. Make sure that it names the ${kind} that is granted.`
      : [],
  );
}

function sharedQueues(surveys: readonly Survey[]): string[] {
  return handlersOf('queue', surveys)
    .filter(([, names]) => names.length > 1)
    .map(
      ([queue, names]) =>
        `${names.join(' and ')} share queue ${queue}, so each message goes to only one of them. For all to get it, use a topic.`,
    );
}
