// This module is published as a bundle of its own, so that loading it is the only cost of having it.
import type { Plan } from '../plan/plan.js';
import { explain } from './explain.js';
import { formatReport } from './format-report.js';
import { outcomesOf, sourceOf } from './outcomes.js';
import { failureOf, problemsOf } from './problems.js';
import type { Report } from './report.js';

function reportOf(plan: Plan): Report {
  const { configurations = [], beans } = plan.preview?.() ?? plan;
  const report: Report = {
    configurations: configurations.map((node) => ({
      name: node.name,
      status: node.excluded ? 'excluded' : node.registered ? 'applied' : 'skipped',
      origin: node.origin,
      outcomes: outcomesOf(plan, node),
    })),
    beans: beans.map((bean) => ({
      name: bean.name,
      types: bean.types.map((type) => type.name),
      source: sourceOf(bean),
      status: bean.registered ? 'registered' : 'skipped',
      outcomes: outcomesOf(plan, bean),
    })),
    problems: [...(plan.failure ?? problemsOf(plan, plan.faults))],
  };
  for (const warning of plan.loaded?.warnings ?? []) (report.notes ??= []).push(warning);
  for (const add of plan.additions) add(report);
  return report;
}

function printReport(plan: Plan): void {
  console.log(formatReport(reportOf(plan)));
}

// One export, because a bundle without chunks sets up a getter for each at every start.
export default { explain, failureOf, printReport, problemsOf, reportOf };
