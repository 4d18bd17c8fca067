import type { Token, Yields } from '#conditions';
import { BeanbootError, Reloader, warnOfFailedReload, type Claim, type LayeredEnvironment } from '#environment';
import { locator } from '../wire/dependencies.js';
import { bindDeclared } from '../wire/properties.js';
import { claimsAround, declarationOf, type DeclaredSettings } from '../wire/settings-keys.js';
import { addHiddenNode } from '../wire/hidden-nodes.js';

/** Settings that follow their sources. Neither method rejects: if a reload fails, that is logged and nothing changes. */
export interface Live<T> {
  /** The last good values. */
  readonly current: T;
  /** The values, once the sources that are older than their `maxAge` have been read again. */
  get(): Promise<T>;
  /** The values, once every source that is secret or has a `maxAge` has been read again. */
  reload(): Promise<T>;
}

/**
 * Injects a view of a `properties()` type that sees later values of its sources. Conditions are not decided again.
 *
 * @example
 * context.bean().factory([live(Limits)], (limits) => async (order) => order.total <= (await limits.get()).maxTotal);
 */
export function live<T>(settings: Token<T>): Yields<Live<T>> {
  const declaredSettings = declarationOf(settings);
  if (!declaredSettings) {
    throw new BeanbootError('INVALID_DEFINITION', `live() takes a type made by properties(), not ${settings?.name}.`);
  }
  const dependency: Yields<Live<T>> = locator(
    (wiring, point) => {
      const link = wiring.locate(settings, { ...point, isOptional: false });
      if (!link) return;
      return wiring.once(dependency, () => {
        const { environment } = wiring;
        // A bean in place of the settings, as in a test, has no source to follow.
        const reloader = link.bean ? undefined : new Reloader(environment);
        const origin = { declaredSettings, claims: claimsAround(wiring), environment, reloader };
        const provider = ([first]: [T]): Live<T> => new LiveView(first, origin);
        return addHiddenNode(
          wiring,
          `live(${settings.name})`,
          { kind: 'internal', provider },
          { scope: 'singleton', links: [link] },
        );
      });
    },
    [settings],
  );
  return Object.assign(dependency, { declaredSettings });
}

interface Origin {
  readonly declaredSettings: DeclaredSettings;
  readonly claims: readonly Claim[];
  /** That of the start. */
  readonly environment: LayeredEnvironment;
  readonly reloader: Reloader | undefined;
}

class LiveView<T> implements Live<T> {
  readonly #origin: Origin;
  #boundTo: LayeredEnvironment;
  #binding: Promise<void> | undefined;

  constructor(
    public current: T,
    origin: Origin,
  ) {
    this.#origin = origin;
    this.#boundTo = origin.environment;
  }

  async get(): Promise<T> {
    return this.#follow(await this.#origin.reloader?.fresh());
  }

  async reload(): Promise<T> {
    return this.#follow(await this.#origin.reloader?.reloaded());
  }

  async #follow(environment = this.#boundTo): Promise<T> {
    if (environment !== this.#boundTo) {
      this.#boundTo = environment;
      this.#binding = this.#bind(environment);
    }
    await this.#binding;
    return this.current;
  }

  async #bind(environment: LayeredEnvironment): Promise<void> {
    try {
      const value = await bindDeclared(this.#origin.declaredSettings, environment, this.#origin.claims);
      // A schema may be async, and a later binding may have overtaken this one.
      if (environment === this.#boundTo) this.current = value as T;
    } catch (error) {
      warnOfFailedReload(error, environment);
    }
  }
}
