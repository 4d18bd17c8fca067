// Each of these fails if Powertools renames or drops what internals.ts reaches for.
import { Logger } from '@aws-lambda-powertools/logger';
import { Metrics } from '@aws-lambda-powertools/metrics';
import { expect, test } from 'vitest';
import { jsonOutput } from '@test/output';
import { node, REPOSITORY } from '@test/project';
import {
  changeLines,
  functionNameOf,
  isDisabled,
  sampleRateOf,
  setColdStart,
  setDisabled,
  stopPublishingAtOnce,
} from './internals.js';

test('a single metric can be made to wait until it is published', () => {
  const lines = jsonOutput();
  const single = new Metrics({ namespace: 'Shop' }).singleMetric();
  stopPublishingAtOnce(single);
  single.addMetric('Sold', 'Count', 1);
  expect([lines(), single.hasStoredMetrics()]).toEqual([[], true]);
});

test('metrics can be disabled', () => {
  const lines = jsonOutput();
  const metrics = new Metrics({ namespace: 'Shop' });
  setDisabled(metrics, true);
  metrics.addMetric('Sold', 'Count', 1).publishStoredMetrics();
  expect([lines(), isDisabled(metrics)]).toEqual([[], true]);
});

test("the function's name and the sample rate can be read", () => {
  expect(functionNameOf(new Metrics({ functionName: 'orders' }))).toBe('orders');
  jsonOutput();
  expect(sampleRateOf(new Logger({ sampleRateValue: 0.25 }))).toBe(0.25);
});

test.each([true, false])('a logger can be told that the cold start is %s', (isCold) => {
  const lines = jsonOutput();
  const logger = new Logger();
  setColdStart(logger, isCold);
  logger.addContext({});
  logger.info('line');
  expect(lines()).toMatchObject([{ cold_start: isCold }]);
});

test('a tracer can be kept from capturing replies and errors', async () => {
  // X-Ray patches the process that loads it.
  const program = `import { Tracer } from '@aws-lambda-powertools/tracer';
    import { setCapturing } from './libs/starters/src/powertools/invocations/internals.ts';
    for (const isOn of [true, false]) {
      const [tracer, captured] = [new Tracer(), []];
      tracer.putMetadata = () => captured.push('reply');
      tracer.getSegment = () => ({ addError: () => captured.push('error'), addErrorFlag() {} });
      setCapturing(tracer, { response: isOn, error: isOn });
      tracer.addResponseAsMetadata('reply', 'handler');
      tracer.addErrorAsMetadata(new Error());
      console.log(captured.join());
    }`;
  const env = { AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs24.x' };
  const { stdout } = await node(['--import', 'tsx', '--input-type=module', '-e', program], { cwd: REPOSITORY, env });
  expect(stdout).toBe('reply,error\n\n');
});

test("a logger's lines can be changed before they are written", () => {
  const lines = jsonOutput();
  const logger = new Logger();
  changeLines(logger, (line) => line.replace('tea', 'coffee'));
  logger.error('tea');
  expect(lines()).toMatchObject([{ message: 'coffee' }]);
});
