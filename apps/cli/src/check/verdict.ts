import { plannerOf, type Overview, type Report } from '#context';
import { toBoolean, UNKNOWN, type Problem } from '#environment';
import { REPORT_FAILURES_KEY } from '#lambda';
import type { Finding } from '#worker';
import type { LoadedContext, PlanOptions } from '../load/load-application.js';
import { assumptionsAbout, gistOf, MAX_ATTEMPTS } from './assumptions.js';
import { Unknowns, type Assumptions, type Gaps } from './unknowns.js';

/** Checks a context. With `gaps` it calls no source, and what is then unknown is no fault. */
export async function checkContext(context: LoadedContext, options: PlanOptions, gaps?: Gaps): Promise<Finding> {
  const { report, certain, overview } = gaps
    ? await checkWithGaps(context, options, gaps)
    : await checkPlainly(context, options);
  return {
    handlers: context.handlers,
    beans: report.beans.filter(({ status }) => status === 'registered').length,
    problems: certain,
    uncertain: report.problems.filter((problem) => !certain.includes(problem)),
    notes: [...(report.notes ?? []), ...context.caveats],
    reportsFailures: reportsFailures(context, overview),
    hasSettingsNotes: !!overview?.settingsNotes().length,
  };
}

function reportsFailures({ facts }: LoadedContext, overview: Overview | undefined): boolean {
  const isTold = (): boolean => !!toBoolean(overview?.environment.get(REPORT_FAILURES_KEY) ?? '');
  return facts.length > 0 && facts.every(({ reportsFailures: it }) => (it === 'if told' ? isTold() : it));
}

interface Checked {
  readonly report: Report;
  readonly overview: Overview | undefined;
  /** Those of the report's problems that no deployment can mend. */
  readonly certain: Problem[];
}

async function checkPlainly(context: LoadedContext, options: PlanOptions): Promise<Checked> {
  const planned = await context.plan(options);
  const report = await planned.report();
  return { report, overview: plannerOf(planned).overview(), certain: report.problems };
}

/** A problem is certain if it stays however the open questions are answered. */
async function checkWithGaps(context: LoadedContext, options: PlanOptions, gaps: Gaps): Promise<Checked> {
  const questions = new Set<string>();
  const attempt = async (assume?: Assumptions): Promise<Omit<Checked, 'certain'> & { isBlind: boolean }> => {
    const unknowns = new Unknowns(gaps, assume);
    const planned = await context.plan(options, unknowns, (planner) => (unknowns.planner = planner));
    const isBlind = unknowns.importsAreUnknown;
    for (const question of unknowns.questions) questions.add(question);
    return { report: await planned.report(), overview: plannerOf(planned).overview(), isBlind };
  };

  const { report, overview, isBlind } = await attempt();
  let certain = isBlind ? [] : report.problems.filter((problem) => !gistOf(problem).includes(UNKNOWN));
  let attempts = 0;
  for (const assume of assumptionsAbout(questions)) {
    if (!certain.length || ++attempts > MAX_ATTEMPTS) break;
    const other = await attempt(assume);
    // An attempt that stopped early has not shown that a problem goes away.
    if (overview && !other.overview) continue;
    const gists = new Set(other.report.problems.map(gistOf));
    certain = certain.filter((problem) => gists.has(gistOf(problem)));
  }
  return { report, overview, certain };
}
