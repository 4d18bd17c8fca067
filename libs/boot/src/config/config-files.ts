import { disk } from '#disk';
import { dottedKey, rootOf, type Layer, type LayeredEnvironment, type Setting, type Source } from '#environment';
import { pathOf } from '../paths.js';
import { ConfigTree } from './config-tree.js';
import { warnOfFiles } from './notes.js';
import { checkFixed, fixedLayer } from './fixed.js';
import { layerOf } from './layers.js';

export interface ConfigFilesOptions {
  /** The folder to look in. The default is the context's root. */
  readonly root?: string | URL;
}

/**
 * A source of `application.yaml`, `.yml`, `.json` and `.properties`, their profile files and imports, and above
 * those `.env`. A parser is loaded only when there is a file for it.
 */
export function configFiles(options: ConfigFilesOptions = {}): Source {
  return fileSource('config files', async (viewWith) => {
    const outside = viewWith([]);
    const root = options.root ? pathOf(options.root, '') : rootOf(outside);
    const dotenv = (await disk.read(root, '.env', 'env')) ?? [];
    const above = dotenv.map((document) => layerOf(document, '.env', 'env', outside.options.envPrefix));
    const fixed = disk.fixedAt?.(root);
    if (fixed) above.push(fixedLayer(fixed));
    const warning = disk.noteAboutRoot?.(root);
    if (warning) outside.notes.add(warning);
    const layers = [...above, ...(await new ConfigTree(disk, root, (files) => viewWith([...above, ...files])).load())];
    const environment = viewWith(layers);
    if (fixed) checkFixed(fixed, environment);
    warnOfFiles(layers, environment);
    return layers;
  });
}

export function fileSource(
  name: string,
  loadLayers: (viewWith: (layers: Layer[]) => LayeredEnvironment) => Promise<Layer[]>,
): Source {
  return {
    name,
    loadLayers,
    // For a source that wraps this one. beanboot itself takes the layers, which keep each value's origin.
    async load(context) {
      const outside = context.environment as LayeredEnvironment;
      const layers: Layer[] = await loadLayers((files) => outside.with(files));
      const environment = outside.with(layers);
      return Object.fromEntries(
        layers
          .toReversed()
          .flatMap((layer) => layer.settings.map((it) => [dottedKey(layer, it), portableValueOf(it, environment)])),
      );
    },
  };
}

/** A `.env` file's quotes and operators mean nothing in another source, so they are worked out here. */
function portableValueOf(setting: Setting, environment: LayeredEnvironment): string {
  if (setting.literal) return setting.value.replace(/\$\{(?=[^}]*\})/g, '\\$&');
  return setting.operators ? environment.read(setting, true).value : setting.value;
}
