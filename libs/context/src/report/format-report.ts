import type { Outcome, Report } from './report.js';

export function formatOutcome({ condition, match, message }: Outcome): string {
  return `${match ? '+' : '-'} ${condition}: ${message}`;
}

/** Renders a report as text. Empty sections are left out. */
export function formatReport({ configurations, beans, problems, notes = [], timing }: Report): string {
  const entry = (heading: string, outcomes: Outcome[]): string =>
    [heading, ...outcomes.map(formatOutcome)].join('\n  ');
  const beansThatAre = (status: string): string[] =>
    beans.filter((bean) => bean.status === status).map((bean) => entry(`${bean.name} (${bean.source})`, bean.outcomes));
  const times = (rows: { name: string; ms: number }[] = []): string[] =>
    rows.map(({ name, ms }) => `${name}: ${ms} ms`);
  const sections: Record<string, string[]> = {
    Configurations: configurations.map((it) => entry(`${it.name}: ${it.status} (from ${it.origin})`, it.outcomes)),
    'Registered beans': beansThatAre('registered'),
    'Skipped beans': beansThatAre('skipped'),
    Stages: times(timing?.stages),
    'Slowest beans': times(timing?.beans.slice(0, 20)),
    'Critical path': timing?.criticalPath.length ? [timing.criticalPath.join(' -> ')] : [],
    Notes: notes,
    Problems: problems.map(({ code, message }) => `${code}: ${message}`),
  };
  return Object.entries(sections)
    .filter(([, entries]) => entries.length)
    .map(([title, entries]) => [title, ...entries].join('\n').replaceAll('\n', '\n  '))
    .join('\n\n');
}
