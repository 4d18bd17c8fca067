/** Whether a version is in a range that is written as in `package.json`. A pre-release counts as its release. */
export function inRange(version: string, range: string): boolean {
  const actual = version.split('.').map((part) => parseInt(part.replace(/^v/, '')));
  const alternatives = range.split('||').map((alternative) => {
    const comparators = alternative
      .trim()
      .replace(/^(\S+)\s+-\s+(\S+)$/, '>=$1 <=$2')
      .split(/(?<![<>=^~\s])\s+/);
    return comparators.map((comparator) => satisfies(actual, comparator || '*'));
  });
  return alternatives.some((results) => !results.includes(false));
}

const COMPARATOR = /^([<>]?=?|~>?|\^)[\s=v]*((?:\d+|[x*])(?:\.(?:\d+|[x*])){0,2})(-[\da-z.-]+)?(?:\+[\da-z.-]+)?$/i;

function satisfies(actual: readonly number[], comparator: string): boolean {
  const [, operator = '', digits, preRelease] = COMPARATOR.exec(comparator) ?? [];
  if (!digits || (preRelease && digits.split('.').length < 3))
    throw new TypeError(`"${comparator}" is no version range. Write it like >=22 or ^20.16.`);
  const wanted = digits
    .replace(/\.?[x*].*/i, '')
    .split('.')
    .filter(Boolean)
    .map(Number);
  /** Compares the first parts only: 22.3 is neither above nor below `22`. */
  const compare = (length: number): number =>
    wanted
      .slice(0, length)
      .map((part, at) => (actual[at] ?? 0) - part)
      .find(Boolean) ?? 0;
  // A release comes after its pre-releases.
  const order = compare(3) || (preRelease && wanted.length === 3 ? 1 : 0);

  // A caret holds on to the first part that is not 0.
  if (operator === '^') return order >= 0 && compare(wanted.findIndex(Boolean) + 1 || 3) === 0;
  if (operator.startsWith('~')) return order >= 0 && compare(2) === 0;
  return order === 0 ? !operator || operator.includes('=') : operator.includes(order > 0 ? '>' : '<');
}
