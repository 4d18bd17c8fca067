// Plans a function for each way in which its open conditions may turn out, and adds up what those plans need.
import { plannerOf, type Context } from '#context';
import { UNKNOWN, type Problem } from '#environment';
import type { Found } from '#manifest';
import { assumptionsAbout, gistOf, MAX_ATTEMPTS } from '../check/assumptions.js';
import type { Assumptions, Gaps, Unknowns } from '../check/unknowns.js';
import type { LoadedFunction } from '../load/load-service.js';
import { Surveyor, type NeedReader, type Sighting } from './needs.js';

export interface Explored {
  readonly found: Found[];
  /** Those that every plan has. */
  readonly problems: readonly Problem[];
  /** Whether planning got as far as the wiring. */
  readonly isWired: boolean;
  readonly warnings: string[];
}

interface Attempt {
  readonly answers: Unknowns['answers'];
  readonly needs: ReadonlySet<string>;
}

export async function explore(lambda: LoadedFunction, gaps: Gaps, reader: NeedReader): Promise<Explored> {
  const questions = new Set<string>();
  const warnings = new Set<string>();
  const sightings = new Map<string, Sighting>();
  const attempts: Attempt[] = [];

  async function attempt(assume?: Assumptions): Promise<Context[]> {
    const surveyor = new Surveyor(gaps, assume);
    const contexts = await lambda.plan(surveyor, (planner) => (surveyor.planner = planner));
    if (surveyor.importsAreUnknown)
      warnings.add(
        `Which beans ${lambda.name} has depends on a setting that is read only at run time, by a selector or a define. It may need more than it is granted. Use a condition there.`,
      );
    for (const key of surveyor.openInImports)
      warnings.add(`A selector or a define goes by ${key}. If the deployment sets that, give it here with --set.`);
    for (const question of surveyor.questions) questions.add(question);
    const seen = reader.sightingsIn(contexts, surveyor, (text) => warnings.add(text));
    for (const it of seen) if (!sightings.has(keyOf(it))) sightings.set(keyOf(it), it);
    attempts.push({ answers: surveyor.answers, needs: new Set(seen.map(keyOf)) });
    return contexts;
  }

  const first = await attempt();
  let problems = (await problemsOf(first)).filter((problem) => !gistOf(problem).includes(UNKNOWN));
  for (const assume of assumptionsAbout(questions)) {
    if (attempts.length > MAX_ATTEMPTS) {
      warnings.add(
        `${lambda.name} has too many conditions that are decided at run time to try every mix of their answers. Give their settings.`,
      );
      break;
    }
    const contexts = await attempt(assume);
    if (!problems.length || !isWired(contexts)) continue;
    const gists = new Set((await problemsOf(contexts)).map(gistOf));
    problems = problems.filter((problem) => gists.has(gistOf(problem)));
  }
  const found = Array.from(sightings, ([key, sighting]) => ({ ...sighting, onlyIf: conditionsOf(key, attempts) }));
  return { found, problems, isWired: isWired(first), warnings: [...warnings] };
}

const schemaIds = new Map<object | undefined, number>();

function keyOf({ resource, permissions, feeds, chain }: Sighting): string {
  const schema = schemaIds.get(resource?.schema) ?? schemaIds.set(resource?.schema, schemaIds.size).size - 1;
  return JSON.stringify([resource?.name, resource?.shape, resource?.setting, schema, permissions, feeds, !chain]);
}

function isWired(contexts: readonly Context[]): boolean {
  return contexts.every((context) => plannerOf(context).overview());
}

async function problemsOf(contexts: readonly Context[]): Promise<Problem[]> {
  return (await Promise.all(contexts.map((context) => context.report()))).flatMap(({ problems }) => problems);
}

/** The answers that every plan with this need has had. If it can come about in several ways, all that matter. */
function conditionsOf(need: string, attempts: readonly Attempt[]): string[] {
  const having = attempts.filter(({ needs }) => needs.has(need));
  if (having.length === attempts.length) return [];
  const wordsOf = ({ answers }: Attempt): string[] =>
    Array.from(answers.values(), ([label, answer]) => (answer ? label : `not ${label}`));
  const all = [...new Set(having.flatMap(wordsOf))];
  const necessary = all.filter((words) => having.every((it) => wordsOf(it).includes(words)));
  const lacking = attempts.filter(({ needs }) => !needs.has(need));
  const sufficient = all.filter((words) => !lacking.some((it) => wordsOf(it).includes(words)));
  return necessary.length ? necessary : [(sufficient.length ? sufficient : all).join(' or ')];
}
