import { BeanbootError } from 'beanboot';

/** What AWS has refused, or a call that got no answer. `name` is AWS's, such as `ResourceNotFoundException`. */
export interface AwsError extends Error {
  readonly requestId?: string;
  /** As the SDK's errors have it. */
  readonly $metadata?: { readonly httpStatusCode?: number; readonly requestId?: string; readonly attempts?: number };
  /** An attempt has got no answer, or a server's error, and so may have taken effect. */
  readonly mayBeDone?: boolean;
}

/** What every output has. */
export interface Answered {
  readonly $metadata?: { readonly requestId?: string };
}

/** An error as a reply tells of it. */
export interface Refusal {
  readonly name: string | undefined;
  readonly message: string | undefined;
  readonly requestId?: string;
  /** More members, such as a transaction's reasons. */
  readonly details?: object;
}

export function awsError({ name, message, requestId, details }: Refusal, status?: number): AwsError {
  const error = new Error(message ?? `AWS has answered with ${name ?? `the status ${status}`}.`);
  return Object.assign(error, details, {
    name: name ?? 'UnknownError',
    requestId,
    $metadata: { httpStatusCode: status, requestId },
  });
}

/** Whether a failed attempt may have taken effect all the same. */
export function isInDoubt({ $metadata, code }: AwsError & { readonly code?: string }): boolean {
  const status = $metadata?.httpStatusCode;
  return status ? status < 400 || status >= 500 : !['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN'].includes(code ?? '');
}

/** The error of a call that has given up. Its cause is why the last attempt had failed, if one had. */
export function givenUp(failures: readonly AwsError[], isUnanswered: boolean): AwsError {
  const cause = failures.at(-1);
  const why = cause ? ` An attempt had failed with ${cause.name}.` : '';
  const error = new BeanbootError(
    'TIMEOUT',
    `A call to AWS was given up, as its invocation is running out of time.${why}`,
    cause && { cause },
  );
  return Object.assign(error, { mayBeDone: isUnanswered || failures.some(isInDoubt) });
}

/** Gives an error of the SDK's the member that ours have. */
export function withRequestId(error: unknown): unknown {
  const requestId = (error as AwsError | undefined)?.$metadata?.requestId;
  return requestId ? Object.assign(error as AwsError, { requestId }) : error;
}
