import { HttpApp } from 'beanboot/starters/http';
import { expect, onTestFinished, test } from 'vitest';
import { createService } from './context.js';
import { Greeter } from './greeting.js';

test('the route at / says what the greeter says', async () => {
  const context = createService();
  onTestFinished(() => context.close());
  context.override(Greeter).value(() => 'Hello from a test');

  const app = await context.resolve(HttpApp);
  const response = await app.request('/');

  expect(await response.text()).toBe('Hello from a test');
});
