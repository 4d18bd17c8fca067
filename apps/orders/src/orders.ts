import type { Logger } from 'pino';
import * as v from 'valibot';
import type { Order, OrderStore } from './order.js';
import type { Settings } from './settings.js';

const Name = v.pipe(
  v.string(),
  v.regex(/^[\w.-]{1,128}$/, 'Use up to 128 letters, digits, dots, dashes and underscores'),
);

const Request = v.object({ id: v.optional(Name), sku: Name, quantity: v.pipe(v.number(), v.integer(), v.minValue(1)) });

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
  ) {}

  /** Places the order in a JSON text. Placing it again under the same id changes nothing, so retries are safe. */
  async place(json: string, defaultId: string): Promise<Order> {
    const { id = defaultId, sku, quantity } = parse(json);
    const { currency, maxQuantity } = this.settings;
    if (quantity > maxQuantity) throw new RefusedOrder(`quantity: At most ${maxQuantity} can be ordered`);
    const order = { id, sku, quantity, currency, placedAt: new Date().toISOString() };
    if (await this.store.add(order)) {
      this.logger.info({ orderId: id }, 'order placed');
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

function parse(json: string): v.InferOutput<typeof Request> {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(undefined, 'Send a JSON object'), Request), json);
  if (result.success) return result.output;
  throw new RefusedOrder(result.issues.map((issue) => `${v.getDotPath(issue) ?? 'body'}: ${issue.message}`).join('; '));
}
