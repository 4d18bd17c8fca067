import type { NodePath } from '@babel/traverse';
import { GUARDS } from '#boot';
import { findList, listIn, type Layer } from '#environment';
import { constantOf } from '../syntax/constants.js';
import { keyOf } from '../syntax/references.js';
import { environmentOf } from './fixed.js';

const EXCLUDE = 'beanboot.autoconfigure.exclude';

/** The auto-configurations that the config files exclude whatever the profile. A placeholder leaves them to the run. */
export function excludedByFiles(layers: readonly Layer[]): string[] {
  const excluding = layers.filter((layer) => findList(EXCLUDE, [layer]));
  if (!excluding.some(alwaysApplies)) return [];
  return commonTo(
    excluding.map((layer) => {
      const hasPlaceholder = layer.settings.some(
        ({ key, value }) => /autoconfigure\W+exclude/i.test(key) && value.includes('${'),
      );
      return hasPlaceholder ? [] : (listIn(environmentOf([layer]), EXCLUDE) ?? []);
    }),
  );
}

function alwaysApplies(layer: Layer): boolean {
  const isMain = /^(config\/)?application\.\w+$/.test(layer.path ?? '');
  return isMain && !GUARDS.some((key) => findList(key, [layer]));
}

/** The names that the options of a call of `createApplication` are sure to exclude. */
export function excludedByOptions(options: NodePath | undefined, file: string): string[] {
  const properties = options?.isObjectExpression() ? options.get('properties') : [];
  // What is spread after it may replace it.
  const last = properties.findLast(
    (it) => !it.isObjectProperty() || (keyOf(it.node.key, it.node.computed) ?? 'exclude') === 'exclude',
  );
  if (!last?.isObjectProperty() || last.node.computed) return [];
  const value = constantOf(last.get('value'), { file, workingDir: '' });
  return Array.isArray(value) ? value.filter((it) => typeof it === 'string') : [];
}

export function commonTo([first = [], ...others]: readonly (readonly string[])[]): string[] {
  return first.filter((name) => others.every((list) => list.includes(name)));
}
