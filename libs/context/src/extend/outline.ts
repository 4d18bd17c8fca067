import type { LayeredEnvironment } from '#environment';
import { typesOf } from '../define/definition.js';
import { blueprintIn, declarationsOf, type Blueprint } from '../expand/blueprint.js';
import { declarationOf, type DeclaredSettings } from '../wire/settings-keys.js';

/** What a configuration declares, as far as a bundler needs to know in order to leave it out. */
export interface Outline {
  readonly beans: readonly { readonly name: string | undefined; readonly types: readonly string[] }[];
  /** Those that its beans inject. */
  readonly settings: readonly DeclaredSettings[];
  readonly importsConfigurations: boolean;
}

export function outlineOf(blueprint: Blueprint, environment: LayeredEnvironment): Outline {
  const { definitions, imports } = declarationsOf(blueprint, environment);
  return {
    beans: definitions.map((definition) => ({
      name: definition.name,
      types: typesOf(definition).map(({ name }) => name),
    })),
    settings: [
      ...new Set(definitions.flatMap(({ dependencies }) => dependencies.flatMap((it) => declarationOf(it) ?? []))),
    ],
    importsConfigurations: imports.some((item) => !item || blueprintIn(item)),
  };
}
