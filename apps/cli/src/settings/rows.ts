import type { DeclaredSettings, Overview } from '#context';
import {
  Binding,
  claimsOf,
  MASK,
  soundsSecret,
  variableFor,
  type BoundKey,
  type LayeredEnvironment,
} from '#environment';

/** One setting, with its secrets hidden. */
export interface Row {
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

/** The settings that a plan's beans read, and then those that its skipped beans and `more` declare. */
export function rowsOf(overview: Overview, more: readonly DeclaredSettings[] = []): Row[] {
  const { bound, dormant } = overview.keys();
  const { environment } = overview;
  const others = more.flatMap(({ prefix, shape }) => new Binding(environment, prefix, shape, { isDormant: true }).keys);
  const all = [
    ...[...others, ...dormant].map((key) => rowOf(environment, key, false)),
    ...bound.map((key) => rowOf(environment, key, true)),
  ];
  return [...new Map(all.map((row) => [row.key, row])).values()].sort(
    (a, b) => +b.active - +a.active || (a.key < b.key ? -1 : 1),
  );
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
