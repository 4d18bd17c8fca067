import type { Logger as Pino } from 'pino';
import { scopeInput, token, type Token } from 'beanboot';
import { ownToken, starterType } from '../own.js';

/** A pino logger whose lines carry the current request's id. */
export const Logger: Token<Pino> = /* @__PURE__ */ starterType('logger', 'loggingAutoConfiguration');

/** Define this bean to send log lines somewhere other than standard output. */
export const LogDestination: Token<{ write(line: string): void }> = /* @__PURE__ */ ownToken(
  /* @__PURE__ */ token('log destination'),
);

/** The id of a request that did not come from Lambda. Give it to `openScope`. */
export const RequestId: Token<string> = /* @__PURE__ */ ownToken(/* @__PURE__ */ scopeInput('request id'));
