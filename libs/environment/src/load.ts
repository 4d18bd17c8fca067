import { LayeredEnvironment } from './environment.js';
import type { Preflight } from './preflight.js';
import { loadSources, type Source } from './source.js';
import { argumentLayer } from './sources/arguments.js';
import { findIn, type Layer } from './sources/layer.js';
import { objectLayer, parseJsonObject, type Properties } from './sources/objects.js';
import { variableLayer, type Variables } from './sources/variables.js';

/** Where settings come from, in order of precedence. */
export interface EnvironmentOptions {
  /** Settings that beat all others. */
  readonly properties?: Properties;
  /** Command-line arguments, such as `--orders.table=orders`. */
  readonly args?: readonly string[];
  /** Variables. The default is `process.env`, read when planning begins. */
  readonly env?: Variables;
  /** With `'shop'`, `orders.table` is read from `SHOP_ORDERS_TABLE`. */
  readonly envPrefix?: string;
  /** Further sources; a later one wins. */
  readonly sources?: readonly Source[];
  /** Settings that yield to all others. */
  readonly defaults?: Properties;
  /** Profiles to activate, besides those that settings name. */
  readonly profiles?: readonly string[];
  /** Where modules and files are looked for. The default is `LAMBDA_TASK_ROOT`, else the working directory. */
  readonly root?: string;
  /** @internal Answers `onModule` in place of the disk, unless it gives `undefined`. */
  readonly hasModule?: (id: string) => boolean | undefined;
  /** @internal */
  readonly preflight?: Preflight;
}

/** The first stage of a start. `loading` holds the sources that have yet to answer. */
export async function loadEnvironment(
  options: EnvironmentOptions,
  parent?: LayeredEnvironment,
  loading?: Set<Source>,
): Promise<LayeredEnvironment> {
  const base = beforeSources(options, parent);
  return options.sources ? base.with(await loadSources(options.sources, base, loading)) : base;
}

/** What the sources can read as they load. */
function beforeSources(given: EnvironmentOptions, parent?: LayeredEnvironment): LayeredEnvironment {
  const { properties, args, defaults, profiles } = given;
  const options = { ...parent?.options, ...given, env: { ...(given.env ?? parent?.options.env ?? process.env) } };
  const upper: Layer[] = [];
  if (profiles) upper.push(objectLayer({ 'beanboot.profiles.include': profiles }, 'the profiles option', 'option'));
  if (properties) upper.push(objectLayer(properties, 'properties', 'option'));
  if (args) upper.push(argumentLayer(args));
  const variables = variableLayer(options.env, options.envPrefix);
  const json = [...upper, variables].map((layer) => findIn(layer, 'beanboot.application.json')).find((it) => it?.value);
  if (json) upper.push(objectLayer(parseJsonObject(json.value, json.origin), json.origin, 'json'));

  const lower = [...(parent?.layers ?? []), ...(defaults ? [objectLayer(defaults, 'defaults', 'default')] : [])];
  return new LayeredEnvironment([...upper, variables, ...lower], lower.length, options, parent?.secrets);
}
