import { prop, properties, type Injected } from 'beanboot';

export const Settings = properties('orders', {
  table: prop.string().optional().describe('The DynamoDB table. Setting it selects that store'),
  currency: prop.oneOf('EUR', 'GBP', 'USD').default('EUR'),
  maxQuantity: prop.integer().default(10).describe('The most items in one order'),
});

export type Settings = Injected<typeof Settings>;
