import {
  Binding,
  didYouMean,
  errorOf,
  invalidSource,
  LayeredEnvironment,
  prop,
  type Bound,
  type Shape,
} from '#environment';
import type { EmbeddedFile } from '../config/config-file.js';

const shapeOf = () => {
  const names = prop.list(prop.string()).default([]);
  const flag = prop.boolean().default(false);
  const bean = {
    module: prop.string(),
    export: prop.string().default('default'),
    kind: prop.oneOf('class', 'factory', 'value').optional(),
    name: prop.string().optional(),
    aliases: names,
    type: prop.string().optional(),
    dependencies: names,
    scope: prop.oneOf('singleton', 'prototype', 'request').default('singleton'),
    tags: names,
    order: prop.number().default(0),
    primary: flag,
    fallback: flag,
    qualified: flag,
    lazy: flag,
    onMissing: flag,
    onProfile: names,
    onProperty: names,
  };
  return { version: prop.oneOf('1').default('1'), beans: prop.list(bean).default([]) } satisfies Shape;
};

export type BeanEntry = Bound<ReturnType<typeof shapeOf>>['beans'][number] & { readonly origin: string };

/** The entries of a definitions file. Every mistake in it is reported at once, with its line. */
export function entriesOf({ embedded: name, documents }: EmbeddedFile): BeanEntry[] {
  if (!documents) throw invalidSource(`${name} does not exist. A path starts from the application's root.`);
  return documents.flatMap((document) => {
    const settings = document.map(([key, value, line]) => ({ key, value, origin: `${name}:${line}`, literal: true }));
    const environment = new LayeredEnvironment([{ settings }], 0, { env: {} });
    const binding = new Binding(environment, '', shapeOf());
    const known = binding.keys.map(({ key }) => key);
    const mistakes = [
      ...binding.problems.map(({ message }) =>
        message.includes(name) ? message : `${name}: ${message.replace(/ Its type.*/, '')}`,
      ),
      ...settings
        .filter((setting) => !environment.used.has(setting))
        .map(({ key, origin }) => `${origin} has the unknown key ${key}.${didYouMean(key, known)}`),
    ];
    if (mistakes.length) throw errorOf(mistakes.map((message) => ({ code: 'INVALID_SOURCE', message })));
    const { beans } = binding.value() as Bound<ReturnType<typeof shapeOf>>;
    return beans.map((bean, at) => ({ ...bean, origin: environment.origin(`beans[${at}].module`) ?? name }));
  });
}

/** Splits `./store.js#Store`. A bean's name has no `#`, and gives `undefined`. */
export function splitReference(reference: string): [module: string, name: string] | undefined {
  const at = reference.lastIndexOf('#');
  return at > 0 ? [reference.slice(0, at), reference.slice(at + 1)] : undefined;
}

/** Every module that the entries name, each with an entry that does. */
export function modulesOf(entries: readonly BeanEntry[]): Map<string, BeanEntry> {
  return new Map(
    entries.flatMap((entry) => {
      const referenced = [entry.type ?? '', ...entry.dependencies].flatMap((it) => splitReference(it)?.[0] ?? []);
      return [entry.module, ...referenced].map((module) => [module, entry] as const);
    }),
  );
}
