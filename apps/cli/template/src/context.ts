import type { Context } from 'beanboot';
import { createApplication } from 'beanboot/boot';
import { Route } from 'beanboot/starters/http';
import { Greeter, GreetingSettings } from './greeting.js';

/** Says which beans the service has: the objects that beanboot creates, and hands to whatever needs them. */
export function createService(): Context {
  const context = createApplication();

  // A default. It steps aside as soon as there is another Greeter.
  context
    .bean(Greeter)
    .onMissing()
    .value((name) => `Hello, ${name}!`);

  context.bean(Route).factory([Greeter, GreetingSettings], (greet, { audience }) => (app) => {
    app.get('/', (c) => c.text(greet(audience)));
  });

  return context;
}
