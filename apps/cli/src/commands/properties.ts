import { plannerOf, type Report } from '#context';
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
  if (options.schema) {
    const schema = await schemaOf(overview, keysOfConditions(await context.report()));
    return writeOutput(JSON.stringify(schema, undefined, 2), options.output);
  }

  const rows = rowsOf(overview, options.all ? await builtInSettings() : []);
  if (options.json || options.output) writeOutput(jsonOf(rows), options.output);
  else print(rows.map(format).join('\n') || 'No bean injects a properties() type.');
}

/** The keys that the application's own `onProperty()` conditions have asked for. */
function keysOfConditions({ beans, configurations }: Report): string[] {
  const own = configurations.filter(({ origin = 'application' }) => origin === 'application');
  const others = new Set(configurations.filter((it) => !own.includes(it)).map(({ name }) => name));
  return [...own, ...beans.filter(({ source }) => !others.has(source))]
    .flatMap(({ outcomes }) => outcomes)
    .flatMap(({ condition }) => [...condition.matchAll(/\bonProperty\(([^)=]+)/g)])
    .flatMap(([, keys = '']) => keys.split(', '));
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
