import { token, type Token, type Yields } from '#conditions';
import { lazy, type Lazy } from '../instances/lazy.js';
import { all, locator } from '../wire/dependencies.js';
import { addHiddenNode } from '../wire/hidden-nodes.js';

/** A kind of event that carries a `T`. */
export interface ApplicationEvent<T> {
  /** The type of its listener beans. */
  readonly listener: Token<(event: T) => unknown>;
  /** Injects a function that calls the listeners in `.order()`, awaiting each. A listener's error is the caller's. */
  readonly publisher: Yields<(event: T) => Promise<void>>;
}

/**
 * Makes a kind of event.
 *
 * @example
 * const OrderPlaced = applicationEvent<Order>('order placed');
 * context.bean(OrderPlaced.listener).factory([Mailer], (mailer) => (order) => mailer.confirm(order));
 * context.bean().class(Orders, [OrderPlaced.publisher]);
 */
export function applicationEvent<T>(name: string): ApplicationEvent<T> {
  type Listener = (event: T) => unknown;
  const listener = token<Listener>(`listener of ${name}`);
  // Listeners are reached lazily, so that one may depend on the bean that publishes to it.
  const listeners = lazy(all(listener));
  const provider =
    ([accessor]: [Lazy<Listener[]>]) =>
    async (event: T) => {
      for (const listen of await accessor.resolve()) await listen(event);
    };
  const publisher = locator<(event: T) => Promise<void>>((wiring, point) => {
    const link = wiring.locate(listeners, point);
    return link && addHiddenNode(wiring, `publisher of ${name}`, { kind: 'internal', provider }, { links: [link] });
  });
  return { listener, publisher };
}
