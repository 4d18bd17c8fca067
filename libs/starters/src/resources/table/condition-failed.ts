import { BeanbootError } from 'beanboot';
import type { AwsError } from '../transport/aws-error.js';
import type { Action } from './actions.js';

const VERBS: Readonly<Record<Action['kind'], string>> = {
  Put: 'put',
  Update: 'update',
  Delete: 'delete',
  ConditionCheck: 'check',
};

export function whyRefused({ kind, ifUnmet }: Action, label: string): string {
  return `${VERBS[kind]}() on ${label} was refused, because ${ifUnmet}.`;
}

export function conditionFailed(message: string, cause: AwsError, more?: object): BeanbootError {
  return Object.assign(new BeanbootError('CONDITION_FAILED', message, { cause }), { requestId: cause.requestId }, more);
}
