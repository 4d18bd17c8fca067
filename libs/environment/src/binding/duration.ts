export type DurationUnit = 'ns' | 'us' | 'ms' | 's' | 'm' | 'h' | 'd' | 'w';

const NANOSECONDS: Record<DurationUnit, number> = {
  ns: 1,
  us: 1e3,
  ms: 1e6,
  s: 1e9,
  m: 6e10,
  h: 36e11,
  d: 864e11,
  w: 6048e11,
};

/** Milliseconds from `30`, `1.5s`, `1h30m` or ISO 8601 such as `PT1M30S`. */
export function toDuration(text: string, bareUnit: DurationUnit): number | undefined {
  const [, sign, body = ''] = /^([+-]?)(.*)$/s.exec(text.trim().toLowerCase()) ?? [];
  const terms = body.startsWith('p') ? isoTerms(body) : plainTerms(/^[\d.]+$/.test(body) ? body + bareUnit : body);
  if (!terms?.length) return;
  const milliseconds = terms.reduce((sum, [amount, unit]) => sum + Math.round(amount * NANOSECONDS[unit]), 0) / 1e6;
  if (Math.abs(milliseconds) <= Number.MAX_SAFE_INTEGER) return sign === '-' ? 0 - milliseconds : milliseconds;
}

type Term = readonly [amount: number, unit: DurationUnit];

/** Units must fall from left to right, so that `1m1m` is taken for the slip that it is. */
function plainTerms(body: string): Term[] | undefined {
  const terms: Term[] = [];
  let length = 0;
  for (const [term, amount, name] of body.matchAll(/(\d+(?:\.\d+)?|\.\d+)\s*(ns|us|ms|[smhdw])\s*/gy)) {
    const unit = name as DurationUnit;
    const [, previous] = terms.at(-1) ?? [];
    if (previous && NANOSECONDS[unit] >= NANOSECONDS[previous]) return;
    terms.push([Number(amount), unit]);
    length += term.length;
  }
  if (length === body.length) return terms;
}

function isoTerms(body: string): Term[] | undefined {
  const part = (unit: string): string => `(?:([+-]?\\d+(?:[.,]\\d+)?)${unit})?`;
  const match = new RegExp(`^p${part('w')}${part('d')}(?:t(?!$)${part('h')}${part('m')}${part('s')})?$`).exec(body);
  if (!match) return;
  return (['w', 'd', 'h', 'm', 's'] as const).flatMap((unit, at): Term[] => {
    const amount = match[at + 1];
    return amount ? [[+amount.replace(',', '.'), unit]] : [];
  });
}
