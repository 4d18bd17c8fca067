import type { Environment, LayeredEnvironment } from './environment.js';
import { BeanbootError } from './errors/beanboot-error.js';
import { describeError } from './errors/causes.js';
import type { Layer } from './sources/layer.js';
import { objectLayer, type Properties } from './sources/objects.js';

/** What IAM has to allow. An ARN may have `${aws.partition}`, `${aws.region}` and `${aws.account}`. */
export interface Permission {
  readonly actions: readonly string[];
  readonly resources: readonly string[];
}

/**
 * Somewhere that settings come from.
 *
 * @example
 * const flags: Source = { name: 'flags', load: async () => ({ checkout: { enabled: await fetchFlag() } }) };
 */
export interface Source {
  /** The origin of its values, and its name in errors. */
  readonly name: string;
  /** Makes its values secrets. Placeholders in them stay text, and a key such as `DB_PASSWORD` is read as a variable. */
  readonly secret?: boolean;
  /** After this long, a `live()` view calls `load` again. Milliseconds, or a duration such as `'5m'`. */
  readonly maxAge?: number | string;
  /** Sources load side by side, so `environment` holds all settings but theirs. Config files are in it. */
  load(context: { readonly environment: Environment }): Properties | Promise<Properties>;
  /** The prefix of all its keys, if that is known without loading it. `check --offline` takes no other key for unknown. */
  readonly keysUnder?: string;
  /** What a function needs in order to load it, for the manifest. It must call nothing. */
  permissions?(context: { readonly environment: Environment }): readonly Permission[];
  /** @internal Replaces `load` for files, which give several layers and depend on their own settings. */
  loadLayers?(viewWith: (layers: Layer[]) => LayeredEnvironment): Promise<Layer[]>;
}

/** Loads sources into layers, highest first, that are to join `base`. */
export async function loadSources(
  sources: readonly Source[],
  base: LayeredEnvironment,
  loading?: Set<Source>,
): Promise<Layer[]> {
  const ranked = sources.filter((source) => source?.loadLayers || !base.options.preflight?.skips(source)).reverse();
  const loaded = ranked.map((): Layer[] => []);
  const load = async (source: Source, at: number): Promise<void> => {
    const environment = base.with(loaded.flat());
    loading?.add(source);
    try {
      loaded[at] = source.loadLayers
        ? await source.loadLayers((layers) => base.with(loaded.with(at, layers).flat()))
        : layersOf(source, await source.load({ environment }), base);
    } catch (cause) {
      throw cause instanceof BeanbootError && !base.secrets.showIn(cause)
        ? cause
        : environment.safeError(
            'INVALID_SOURCE',
            `Source ${source?.name} failed to load: ${describeError(cause)}`,
            cause,
          );
    }
    loading?.delete(source);
  };
  const loadFiles = async (): Promise<void> => {
    for (const [at, source] of ranked.entries()) if (source?.loadLayers) await load(source, at);
  };
  // Files go first, so that they can configure the other sources, and again last, because those may activate profiles.
  await loadFiles();
  const others = ranked.flatMap((source, at) => (source?.loadLayers ? [] : load(source, at)));
  if (others.length) await Promise.all(others).then(loadFiles);
  return loaded.flat();
}

function layersOf(source: Source, properties: Properties, { secrets }: LayeredEnvironment): Layer[] {
  const { name, secret } = source;
  const layer: Layer = { ...objectLayer(properties, name, 'source', secret), loadedFrom: [source, Date.now()] };
  if (!secret) return [layer];
  for (const setting of layer.settings) secrets.learn(setting);
  return [{ ...layer, kind: 'variables', settings: layer.settings.filter(({ key }) => /[A-Z\d]_/.test(key)) }, layer];
}
