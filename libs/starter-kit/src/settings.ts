import * as inside from '#environment';
import type { Environment, LayeredEnvironment, OriginKind } from '#environment';

/** One place that gives a key a value. */
export interface Origin {
  readonly kind: OriginKind;
  /** For people to read, such as `application.yaml:12`. */
  readonly label: string;
  /** Whether the key is spelt as a variable there, as it also is in `.env`. */
  readonly isSpeltAsVariable: boolean;
  /** With its placeholders filled. */
  readonly value: string;
}

/** Every place that sets a key, the one that wins first. */
export function originsOf(environment: Environment, key: string): Origin[] {
  const layered = environment as LayeredEnvironment;
  return layered.layers.flatMap((layer): Origin[] => {
    const setting = layered.find(key, [layer]);
    if (!setting) return [];
    const origin = {
      kind: setting.originKind ?? 'source',
      label: setting.origin,
      isSpeltAsVariable: layer.kind === 'variables',
      get value() {
        return layered.read(setting).value;
      },
    };
    return [origin];
  });
}

/** The application's folder, as an absolute path. */
export function rootOf(environment: Environment): string {
  return inside.rootOf(environment as LayeredEnvironment);
}

/** The name of the variable that sets a key, with the context's `envPrefix`. */
export function variableFor(environment: Environment, key: string): string {
  return inside.variableFor(environment as LayeredEnvironment, key);
}

/** Logs a warning, once, and has the report note it. */
export function warn(environment: Environment, text: string): void {
  const { notes, secrets } = environment as LayeredEnvironment;
  notes.logNow(secrets.mask(text));
}
