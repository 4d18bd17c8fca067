import { BeanbootError } from '../errors/beanboot-error.js';
import { limitDepth } from '../limits.js';

/** Whether any of the expressions holds. All are parsed, so that a malformed one never goes unseen. */
export function matchesProfiles(expressions: readonly string[], active: readonly string[]): boolean {
  if (!expressions.length) throw new BeanbootError('INVALID_CONDITION', 'Give at least one profile expression.');
  return expressions.map((expression) => evaluate(expression, active)).includes(true);
}

function evaluate(expression: string, active: readonly string[]): boolean {
  const tokens = (expression.match(/&+|\|+|[!()]|[^&|!()]+/g) ?? []).map((token) => token.trim()).filter(Boolean);
  let at = 0;

  function refuse(reason: string): never {
    throw new BeanbootError('INVALID_CONDITION', `The profile expression "${expression}" ${reason}.`);
  }

  function operand(depth: number): boolean {
    limitDepth(depth, 'A profile expression');
    const token = tokens[at++];
    if (token === '!') return !operand(depth + 1);
    if (token === '(') {
      const value = series(depth + 1);
      return tokens[at++] === ')' ? value : refuse('lacks an operator or a closing bracket');
    }
    return token && !/^[&|)]/.test(token) ? active.includes(token) : refuse('lacks a profile name');
  }

  function series(depth: number): boolean {
    const values = [operand(depth)];
    const operator = tokens[at]?.[0];
    while (/^[&|]/.test(tokens[at] ?? '')) {
      if (tokens[at++]?.[0] !== operator) refuse('mixes & and |. Add brackets');
      values.push(operand(depth));
    }
    return operator === '&' ? !values.includes(false) : values.includes(true);
  }

  const value = series(0);
  return at < tokens.length ? refuse('lacks an operator or an opening bracket') : value;
}
