/** A measured figure beside what it is held to. */
export interface Goal {
  readonly measure: string;
  readonly value: number;
  readonly atMost: number;
  readonly unit?: string;
}

export interface Section {
  readonly title: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly (string | number | undefined)[])[];
  readonly goals: readonly Goal[];
  readonly charts?: readonly Chart[];
}

export interface Chart {
  readonly title: string;
  readonly bars: readonly (readonly [name: string, milliseconds: number])[];
}

export function figure(value: string | number | undefined): string {
  if (typeof value !== 'number') return value ?? 'none';
  return value.toLocaleString('en-US', {
    maximumFractionDigits: Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0,
  });
}

export function table(head: readonly string[], rows: Section['rows']): string {
  const cells = [head, ...rows.map((row) => row.map(figure))];
  const widths = head.map((_, column) => Math.max(3, ...cells.map((row) => row[column]?.length ?? 0)));
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`;
  return [line(head), line(widths.map((width) => '-'.repeat(width))), ...cells.slice(1).map(line)].join('\n');
}

export function goalTable(goals: readonly Goal[]): string {
  return table(
    ['Measure', 'Result', 'Target, at most', 'Met'],
    goals.map(({ measure, value, atMost, unit = '×' }) => [
      measure,
      figure(value) + unit,
      figure(atMost) + unit,
      value <= atMost ? 'yes' : '**missed**',
    ]),
  );
}
