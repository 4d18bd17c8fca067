import { plannerOf } from '#context';
import { claimsOf, MASK, soundsSecret, variableFor, type BoundKey, type LayeredEnvironment } from '#environment';
import { planContext, type PlanOptions } from '../load/load-application.js';
import { print, printJson } from '../terminal.js';

interface Row {
  readonly key: string;
  readonly type: string;
  readonly required: boolean;
  readonly default?: string;
  readonly variable: string;
  readonly value?: string;
  readonly origin?: string;
  readonly description?: string;
  /** Whether a registered bean reads it. */
  readonly active: boolean;
}

export async function properties(module: string | undefined, options: PlanOptions & { json?: boolean }): Promise<void> {
  const context = await planContext(module, options);
  const overview = plannerOf(context).overview();
  if (!overview)
    throw new Error((await context.report()).problems.map(({ code, message }) => `${code}: ${message}`).join('\n'));
  const { bound, dormant } = overview.keys();
  const { environment } = overview;
  const all = [
    ...dormant.map((key) => rowOf(environment, key, false)),
    ...bound.map((key) => rowOf(environment, key, true)),
  ];
  const rows = [...new Map(all.map((row) => [row.key, row])).values()].sort(
    (a, b) => +b.active - +a.active || (a.key < b.key ? -1 : 1),
  );
  if (options.json) printJson(rows);
  else print(rows.map(format).join('\n') || 'No bean injects a properties() type.');
}

function rowOf(environment: LayeredEnvironment, bound: BoundKey, active: boolean): Row {
  const { key, rules, origin } = bound;
  const { type, fallback, optional, description, form } = rules;
  const text = typeof fallback === 'string' ? fallback : JSON.stringify(fallback, hidingSecrets(rules));
  return {
    key,
    type,
    required: !optional && fallback === undefined && form.kind !== 'map' && form.kind !== 'schema',
    default: text && (bound.isHidden() ? MASK : text),
    variable: variableFor(environment, key),
    value: bound.shown(),
    origin,
    description,
    active,
  };
}

/** For a default that has members. One that its shape marks anywhere is hidden whole. */
function hidingSecrets({ form }: BoundKey['rules']): (name: string, value: unknown) => unknown {
  const hasMark = 'item' in form && !!form.item && claimsOf(form.item, '').some((claim) => claim.hasMark);
  return (name, value) => (soundsSecret(name) || (hasMark && typeof value !== 'object') ? MASK : value);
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
