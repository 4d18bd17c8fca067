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
