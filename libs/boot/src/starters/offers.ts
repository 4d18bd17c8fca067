import { isAuto, type Offer } from '#autoconfig';
import { invalidSource } from '#environment';

/** The auto-configurations that a starter's module exports. */
export function offersOf(module: object, origin: string): Offer[] {
  const exported = (module as { default?: { default?: unknown } }).default;
  // Compiled CommonJS arrives with its own `default` inside Node's.
  const autos: unknown[] = [exported?.default ?? exported].flat();
  if (autos.every(isAuto)) return autos.map((auto) => ({ auto, origin }));
  throw invalidSource(
    `Package ${origin} lists a module whose default export is no auto-configuration, nor a list of them. Export autoConfiguration(name).define().`,
  );
}
