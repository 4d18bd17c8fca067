import { plannerOf } from '#context';
import { planContext, type PlanOptions } from '../load/load-application.js';
import { writeOutput } from '../output.js';
import { builtInSettings } from '../settings/built-in.js';
import { rowsOf, type Row } from '../settings/rows.js';
import { schemaOf } from '../settings/schema.js';
import { jsonOf, print } from '../terminal.js';

interface Options extends PlanOptions {
  readonly json?: boolean;
  readonly schema?: boolean;
  readonly all?: boolean;
  readonly output?: string;
}

export async function properties(module: string | undefined, options: Options): Promise<void> {
  const context = await planContext(module, options);
  const overview = plannerOf(context).overview();
  if (!overview)
    throw new Error((await context.report()).problems.map(({ code, message }) => `${code}: ${message}`).join('\n'));
  if (options.schema) return writeOutput(JSON.stringify(await schemaOf(overview), undefined, 2), options.output);

  const rows = rowsOf(overview, options.all ? await builtInSettings() : []);
  if (options.json || options.output) writeOutput(jsonOf(rows), options.output);
  else print(rows.map(format).join('\n') || 'No bean injects a properties() type.');
}

function format(row: Row): string {
  const traits = [
    row.type,
    row.required && 'required',
    row.default !== undefined && `default ${row.default}`,
    !row.active && 'unused',
  ];
  const value = row.value === undefined ? 'not set' : `= ${row.value} (${row.origin})`;
  return [`${row.key} (${traits.filter(Boolean).join(', ')})`, row.description, `${row.variable} ${value}`]
    .filter(Boolean)
    .join('\n    ');
}
