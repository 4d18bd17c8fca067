import { plannerOf, type Context } from '#context';
import { variableFor, type LayeredEnvironment, type Problem } from '#environment';
import { REPORT_FAILURES_KEY } from '#lambda';
import { assemble, type Survey } from '#manifest';
import type { Description } from '#worker';
import { Unknowns, type Gaps } from '../check/unknowns.js';
import type { PlanOptions } from '../load/load-application.js';
import { loadService, type LoadedFunction } from '../load/load-service.js';
import { explore, type Explored } from './explore.js';
import type { Markers } from './markers.js';
import { ADDRESS_KEY, NeedReader } from './needs.js';

export interface Surveying extends PlanOptions {
  readonly gaps: Gaps;
  readonly markers: Markers;
  /** Whether the deployment may set variables that this process does not have. */
  readonly isOpenEnded: boolean;
  /** The export to describe, if not all. */
  readonly only?: string;
}

const LAZY_KEY = 'beanboot.main.lazy-initialization';

/** Makes the manifest of a module of handlers. It builds no bean, and calls no source but files. */
export async function describeService(file: string, options: Surveying): Promise<Description> {
  const service = await loadService(file, options, new Unknowns(options.gaps));

  const reader = new NeedReader(options.markers, options.isOpenEnded);
  const surveys: Survey[] = [];
  const [faults, unmet] = [new Set<string>(), new Set<string>()];
  for (const lambda of service.functions.filter(({ name }) => name === (options.only ?? name))) {
    const { variables, found, problems, isWired, warnings } = await surveyOf(lambda, reader, options);
    surveys.push({
      name: lambda.name,
      facts: lambda.facts,
      variables,
      found,
      warnings: [...service.warnings, ...warnings],
    });
    for (const problem of problems)
      (isWired && problem.code === 'INVALID_PROPERTY' ? unmet : faults).add(wordsOf(problem));
  }
  const { manifest, problems } = assemble(surveys);
  return { manifest, problems: [...faults, ...problems], unmet: [...unmet] };
}

/**
 * A bean may have a condition on the address of the very resource that it injects. So a first round finds the resources
 * with every address open, and the second has those that the function is going to have.
 */
async function surveyOf(
  lambda: LoadedFunction,
  reader: NeedReader,
  { gaps: given, markers, isOpenEnded }: Surveying,
): Promise<Explored & Pick<Survey, 'variables'>> {
  // This machine's variables are not the deployment's. The addresses among them are about to be.
  const isOpen: Gaps['isOpen'] = (key, isVariable) =>
    isOpenEnded &&
    !/^(aws|beanboot)\./.test(key) &&
    (isVariable === undefined || (isVariable && !ADDRESS_KEY.test(key)));
  const gaps: Gaps = { ...given, predicates: true, isOpen, mayBeFalse: (key) => !ADDRESS_KEY.test(key) };
  const anyAddress: Gaps = {
    ...gaps,
    isOpen: (key, isVariable) => isOpen(key, isVariable) || (isVariable === undefined && ADDRESS_KEY.test(key)),
  };
  const variables = await steeringVariables(lambda, given);

  const { found } = await withVariables(variables, () => explore(lambda, anyAddress, reader));
  const addresses = found.flatMap(({ resource, variable, fixedBy }) =>
    resource && variable && !fixedBy ? [[variable, markers.for(`resources.${resource.name}.address`)]] : [],
  );
  return {
    variables,
    ...(await withVariables({ ...variables, ...Object.fromEntries(addresses) }, () => explore(lambda, gaps, reader))),
  };
}

/** Their names depend on each context's `envPrefix`. */
async function steeringVariables(lambda: LoadedFunction, gaps: Gaps): Promise<Record<string, string>> {
  const contexts = await lambda.plan(new Unknowns(gaps), () => {});
  const environments = contexts.flatMap(environmentsOf);
  const lazy = environments.map((environment) => variableFor(environment, LAZY_KEY));
  const reports = lambda.facts.reportsFailures === 'if told' ? environments.slice(0, 1) : [];
  return Object.fromEntries([
    ...lazy.map((name) => [name, process.env[name] || 'true']),
    ...reports.map((environment) => [variableFor(environment, REPORT_FAILURES_KEY), 'true']),
  ]);
}

function environmentsOf(context: Context): LayeredEnvironment[] {
  const { environment, options } = plannerOf(context);
  return [...(environment ? [environment] : []), ...(options.parent ? environmentsOf(options.parent) : [])];
}

async function withVariables<T>(variables: Readonly<Record<string, string>>, work: () => Promise<T>): Promise<T> {
  const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, variables);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

function wordsOf({ code, message }: Problem): string {
  return `${code}: ${message}`;
}
