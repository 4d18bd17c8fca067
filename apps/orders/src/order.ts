export interface Order {
  readonly id: string;
  readonly sku: string;
  readonly quantity: number;
  readonly currency: string;
  readonly placedAt: string;
}

export interface OrderStore {
  /** Stores the order unless one with its id is there already, and says whether it did. */
  add(order: Order): Promise<boolean>;
  find(id: string): Promise<Order | undefined>;
}
