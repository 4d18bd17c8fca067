// The expressions of EventBridge Scheduler.

interface Field {
  readonly name: string;
  readonly range: readonly [number, number];
  readonly words?: string;
  /** What else it may be as a whole. */
  readonly special?: RegExp;
}

const FIELDS: readonly Field[] = [
  { name: 'minute', range: [0, 59] },
  { name: 'hour', range: [0, 23] },
  { name: 'day of the month', range: [1, 31], special: /^(\?|L(W|-\d\d?)?|\d\d?W)$/ },
  { name: 'month', range: [1, 12], words: 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC' },
  {
    name: 'day of the week',
    range: [1, 7],
    words: 'SUN MON TUE WED THU FRI SAT',
    special: /^(\?|L|([1-7]|[A-Z]{3})(L|#[1-5]))$/,
  },
  { name: 'year', range: [1970, 2199] },
];

/** Why AWS would refuse a schedule. */
export function scheduleFault(expression: unknown, timeZone?: unknown): string | undefined {
  if (timeZone !== undefined && !isTimeZone(timeZone))
    return `${JSON.stringify(timeZone)} is no time zone. Give one such as 'Europe/Berlin'.`;
  const [, kind, inside = ''] = /^(rate|cron|at)\((.*)\)$/.exec(String(expression)) ?? [];
  const advice = kind === 'rate' ? rateAdvice(inside) : kind === 'cron' ? cronAdvice(inside) : atAdvice(kind, inside);
  return advice && `${JSON.stringify(expression)} is no schedule. ${advice}`;
}

function rateAdvice(text: string): string | undefined {
  if (!/^[1-9]\d* (minute|hour|day)s?$/.test(text))
    return "A rate is a whole number of minutes, hours or days, as in 'rate(5 minutes)'.";
}

function atAdvice(kind: string | undefined, text: string): string | undefined {
  if (kind && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/.test(text) && Date.parse(text)) return;
  return "Write it as 'rate(1 day)', 'cron(0 3 * * ? *)' or 'at(2030-01-01T03:00:00)'.";
}

function cronAdvice(text: string): string | undefined {
  const parts = text.toUpperCase().split(' ');
  if (parts.length !== FIELDS.length)
    return "AWS's cron has six fields, the last being the year, as in 'cron(0 3 * * ? *)'.";
  if ((parts[2] === '?') === (parts[4] === '?'))
    return 'Exactly one of the day of the month and the day of the week has to be ?.';
  const wrong = FIELDS.find((field, at) => !fits(parts[at] ?? '', field));
  return wrong && `Its ${wrong.name} has to lie between ${wrong.range.join(' and ')}.`;
}

function fits(text: string, { range: [least, most], words = '', special }: Field): boolean {
  const isValue = (it: string): boolean =>
    /^\d+$/.test(it) ? +it >= least && +it <= most : !!it && words.split(' ').includes(it);
  const isTerm = (term: string): boolean => {
    const [, values = ''] = /^(\*|\w+(?:-\w+)?)(?:\/[1-9]\d*)?$/.exec(term) ?? [];
    return values === '*' || values.split('-').every(isValue);
  };
  return !!special?.test(text) || text.split(',').every(isTerm);
}

function isTimeZone(timeZone: unknown): boolean {
  try {
    return typeof timeZone === 'string' && /^[a-z]/i.test(timeZone) && !!new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    return false;
  }
}
