import type { Report } from './report.js';
import { formatSections } from './sections.js';

/** Renders a report as text. Empty sections are left out. */
export function formatReport(report: Report): string {
  const { stages = [], beans = [], criticalPath = [] } = report.timing ?? {};
  const withTime = ({ name, ms }: { readonly name: string; readonly ms: number }): string => `${name}: ${ms} ms`;
  return formatSections(report, {
    Stages: stages.map(withTime),
    'Slowest beans': beans.slice(0, 20).map(withTime),
    'Critical path': criticalPath.length ? [criticalPath.join(' -> ')] : [],
  });
}
