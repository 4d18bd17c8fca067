import type { Metrics } from 'beanboot/starters/powertools';
import type { Logger } from 'pino';
import * as v from 'valibot';
import { Name, type Order, type OrderRequest, type OrderStore } from './order.js';
import type { Settings } from './settings.js';

/** A request that no retry can mend. */
export class RefusedOrder extends Error {
  constructor(
    message: string,
    readonly status: 400 | 409 = 400,
  ) {
    super(message);
  }
}

export class Orders {
  constructor(
    private readonly store: OrderStore,
    private readonly settings: Settings,
    private readonly logger: Logger,
    private readonly metrics: Metrics,
  ) {}

  /** Placing an order again under the same id changes nothing, so retries are safe. */
  async place(request: OrderRequest, defaultId: string): Promise<Order> {
    const { id = defaultId, sku, quantity } = request;
    const { currency, maxQuantity } = this.settings;
    if (quantity > maxQuantity) throw new RefusedOrder(`quantity: At most ${maxQuantity} can be ordered`);
    const order = { id, sku, quantity, currency, placedAt: new Date().toISOString() };
    if (await this.store.add(order)) {
      this.logger.info({ orderId: id }, 'order placed');
      this.metrics.addMetric('OrdersPlaced', 'Count', 1);
      return order;
    }
    const earlier = await this.store.find(id);
    if (earlier?.sku === sku && earlier.quantity === quantity) return earlier;
    throw new RefusedOrder(`id: Another order has the id ${id}`, 409);
  }

  async find(id: string): Promise<Order | undefined> {
    return v.is(Name, id) ? this.store.find(id) : undefined;
  }
}
