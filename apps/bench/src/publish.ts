import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { chartsToSvg } from './chart.js';
import { goalTable, table, type Section } from './results.js';
import { REPOSITORY } from './workbench.js';

export function machine(): string {
  return `Node ${process.versions.node} on ${process.platform} ${process.arch}, ${cpus().length} cores (${cpus()[0]?.model.trim()}).`;
}

/** Writes the figures of one whole run between the markers of the performance page, and draws its chart. */
export function publish(sections: readonly Section[]): void {
  const blocks = new Map(sections.map(({ title, head, rows }) => [title, table(head, rows)]));
  blocks.set('Targets', `${machine()}\n\n${goalTable(sections.flatMap(({ goals }) => goals))}`);
  const page = join(REPOSITORY, 'docs/performance.md');
  const fill = (_: string, title: string): string =>
    `<!-- bench: ${title} -->\n\n${blocks.get(title)}\n\n<!-- /bench -->`;
  writeFileSync(page, readFileSync(page, 'utf8').replace(/<!-- bench: (.*?) -->.*?<!-- \/bench -->/gs, fill));
  writeFileSync(join(REPOSITORY, 'docs/cold-start.svg'), chartsToSvg(sections.flatMap(({ charts = [] }) => charts)));
}
