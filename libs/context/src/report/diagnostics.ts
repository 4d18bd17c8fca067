// This module is published as a bundle of its own, so that loading it is the only cost of having it.
import type { Problem } from '#environment';
import type { Applied, Imported } from '../expand/expansion.js';
import { explain } from './explain.js';
import { Verdicts } from './outcomes.js';
import { declaredIn, maskedFor, type Plan, type Results } from './plan.js';
import { describeFailure, problemsOf } from './problems.js';
import type { Report, Timing } from './report.js';
import { formatSections } from './sections.js';

/** `failure` is what a start came to, if it failed. */
function reportOf(plan: Plan, failure?: readonly Problem[], timing?: Timing): Report {
  const { results } = plan;
  const verdicts = new Verdicts(plan);
  const statusOf = (it: Imported): Report['configurations'][number]['status'] => {
    if (it.isExcluded) return 'excluded';
    return verdicts.isRegistered(it) ? 'applied' : 'skipped';
  };
  const notes = notesOf(plan).map((note) => maskedFor(plan, note));

  return {
    configurations: (results ? configurationsOf(results) : []).map(({ configuration: it, origin }) => ({
      name: it.name,
      status: statusOf(it),
      origin,
      outcomes: verdicts.outcomesOf(it),
    })),
    beans: (results ? declaredIn(results) : []).map((bean) => ({
      name: bean.name,
      types: bean.types.map((type) => type.name),
      source: verdicts.configurationOf(bean)?.name ?? 'application',
      status: verdicts.isRegistered(bean) ? 'registered' : 'skipped',
      outcomes: verdicts.outcomesOf(bean),
    })),
    problems: [...(failure ?? problemsOf(plan, plan.faults))],
    ...(notes.length > 0 && { notes }),
    ...(timing && { timing }),
  };
}

function formatPlan(plan: Plan): string {
  return formatSections(reportOf(plan));
}

function configurationsOf({ expansion, decisions }: Results): Applied['configurations'] {
  const { nested } = expansion.preview();
  return decisions.applied.configurations.flatMap(({ configuration: top, origin }) =>
    [top, ...(nested.get(top) ?? [])].map((configuration) => ({ configuration, origin })),
  );
}

function notesOf({ environment, results }: Plan): string[] {
  const ofStages = results
    ? [...results.expansion.notes(), ...results.graph.notesFor(results.expansion, 'report')]
    : [];
  return [...(environment?.notes ?? []), ...ofStages];
}

// One export, because a bundle without chunks sets up a getter for each at every start.
export default { describeFailure, explain, formatPlan, problemsOf, reportOf };
