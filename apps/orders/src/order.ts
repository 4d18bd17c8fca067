import * as v from 'valibot';

export const Name = v.pipe(
  v.string(),
  v.regex(/^[\w.-]{1,128}$/, 'Use up to 128 letters, digits, dots, dashes and underscores'),
);
const Quantity = v.pipe(v.number(), v.integer(), v.minValue(1));

export const OrderRequest = v.object({ id: v.optional(Name), sku: Name, quantity: Quantity });
export type OrderRequest = v.InferOutput<typeof OrderRequest>;

export interface Order extends Readonly<Required<OrderRequest>> {
  readonly currency: string;
  readonly placedAt: string;
}

export interface OrderStore {
  /** Stores the order unless one with its id is there already, and says whether it did. */
  add(order: Order): Promise<boolean>;
  find(id: string): Promise<Order | undefined>;
}
