import type { Outcome, Report } from './report.js';

/** Lists of entries, by their titles. */
export type Sections = Readonly<Record<string, readonly string[]>>;

export function formatOutcome({ condition, match, message }: Outcome): string {
  return `${match ? '+' : '-'} ${condition}: ${message}`;
}

/** Renders a report's decisions, then `more`, then its notes and problems. Empty sections are left out. */
export function formatSections({ configurations, beans, problems, notes = [] }: Report, more?: Sections): string {
  const entry = (heading: string, outcomes: Outcome[]): string =>
    [heading, ...outcomes.map(formatOutcome)].join('\n  ');
  const beansThatAre = (status: string): string[] =>
    beans.filter((bean) => bean.status === status).map((bean) => entry(`${bean.name} (${bean.source})`, bean.outcomes));
  const sections: Sections = {
    Configurations: configurations.map((it) => entry(`${it.name}: ${it.status} (from ${it.origin})`, it.outcomes)),
    'Registered beans': beansThatAre('registered'),
    'Skipped beans': beansThatAre('skipped'),
    ...more,
    Notes: notes,
    Problems: problems.map(formatProblem),
  };
  return Object.entries(sections)
    .filter(([, entries]) => entries.length)
    .map(([title, entries]) => [title, ...entries].join('\n').replaceAll('\n', '\n  '))
    .join('\n\n');
}

export function formatProblem({ code, message }: Report['problems'][number]): string {
  return `${code}: ${message}`;
}
