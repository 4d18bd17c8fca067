import type { Order, OrderStore } from '../order.js';

/** For trying things out: each process has orders of its own. */
export class MemoryStore implements OrderStore {
  readonly #orders = new Map<string, Order>();

  async add(order: Order): Promise<boolean> {
    if (this.#orders.has(order.id)) return false;
    this.#orders.set(order.id, order);
    return true;
  }

  async find(id: string): Promise<Order | undefined> {
    return this.#orders.get(id);
  }
}
