import { autoConfigure, type Context } from 'beanboot';
import { createApplication, type ApplicationOptions } from 'beanboot/boot';
import { Route } from 'beanboot/starters/http';
import { Logger } from 'beanboot/starters/logging';
import { Metrics } from 'beanboot/starters/powertools';
import { Orders } from './orders.js';
import { orderRoutes } from './routes.js';
import { Settings } from './settings.js';
import { Store, stores } from './stores/stores.js';

export function createOrdersContext(options?: ApplicationOptions): Context {
  const context = createApplication(options).import(autoConfigure(stores));
  context.bean().named('orders').class(Orders, [Store, Settings, Logger, Metrics]);
  context.bean(Route).factory([Orders, Logger], orderRoutes);
  return context;
}
