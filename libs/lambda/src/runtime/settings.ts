import type { Token } from '#conditions';
import { properties } from '#context';
import { prop } from '#environment';

export const DeadlineSettings: Token<{ readonly deadlineMargin: number }> = /* @__PURE__ */ (() =>
  properties('beanboot.lambda', {
    deadlineMargin: prop.duration().default('500ms').describe('How long before the deadline work is told to stop'),
  }))();

export const RehearsalSettings: Token<{ readonly rehearse: boolean }> = /* @__PURE__ */ (() =>
  properties('beanboot.lambda', {
    rehearse: prop.boolean().default(true).describe('Has starters run their code once during init, sending nothing'),
  }))();

export const REPORT_FAILURES_KEY = 'beanboot.lambda.report-batch-item-failures';

export const ReportSettings: Token<{ readonly reportBatchItemFailures: boolean }> = /* @__PURE__ */ (() =>
  properties('beanboot.lambda', {
    reportBatchItemFailures: prop
      .boolean()
      .default(false)
      .describe("Tells handlers with from that the function's mapping has ReportBatchItemFailures"),
  }))();
