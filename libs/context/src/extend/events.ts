import { token, type Token, type Yields } from '#conditions';
import { createAdapter } from '../plan/bean.js';
import { locate } from '../wire/choose.js';
import { all, locator } from '../wire/dependencies.js';
import { lazy, type Lazy } from '../wire/lazy.js';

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
  const publisher = locator<(event: T) => Promise<void>>((need) =>
    createAdapter(need.plan, `publisher of ${name}`, [locate(listeners, need)!], ([accessor]) => async (event: T) => {
      for (const listen of await (accessor as Lazy<Listener[]>).resolve()) await listen(event);
    }),
  );
  return { listener, publisher };
}
