import { createContext } from 'beanboot';
import { lambdaHandler } from 'beanboot/lambda';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { gate } from '@test/failure';

let warn;
beforeEach(() => {
  vi.useFakeTimers();
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  warn.mockRestore();
});

async function expectWarningAt(ms, words) {
  await vi.advanceTimersByTimeAsync(ms - 1);
  expect(warn).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(words));
}

test.each([
  { type: 'on-demand', seconds: 10 },
  { type: 'provisioned-concurrency', seconds: 130 },
  { type: 'lambda-managed-instances', seconds: 130 },
])('a start that is $type is warned of a second before $seconds s', async ({ type, seconds }) => {
  vi.stubEnv('AWS_LAMBDA_INITIALIZATION_TYPE', type);
  const context = createContext();
  context.bean().factory(() => gate().promise);
  lambdaHandler(context, [], () => {});
  await expectWarningAt((seconds - 1) * 1000, `${seconds} s limit`);
});

test("a start that is tried again in an invocation has that invocation's time", async () => {
  const context = createContext();
  context.bean().factory(vi.fn().mockRejectedValueOnce(new Error('down')).mockReturnValue(gate().promise));
  const handler = lambdaHandler(context, [], () => {});
  await handler.ready.catch(() => {});
  void handler({}, { getRemainingTimeInMillis: () => 3000 });
  await expectWarningAt(2000, "the function's timeout");
});
