import { BeanbootError, type ErrorCode } from './errors/beanboot-error.js';
import { expandPlaceholders } from './placeholders.js';
import type { Preflight } from './preflight.js';
import { Secrets } from './secrets/secrets.js';
import { findIn, type Layer, type Setting } from './sources/layer.js';
import type { Variables } from './sources/variables.js';
import { Notes } from './warnings.js';

/** The settings of a context. A key may be asked for in any spelling. */
export interface Environment {
  /** The text of a setting with its placeholders filled, or `undefined`. */
  get(key: string): string | undefined;
  /** Fills `${key}` and `${key:default}`. An unknown key without a default is `INVALID_PROPERTY`. */
  expand(text: string): string;
  /** Where a setting came from, such as `variable PORT` or `application.yaml:12`. */
  origin(key: string): string | undefined;
}

/** What an environment keeps of the options that it was loaded with. `EnvironmentOptions` explains each. */
export interface KeptOptions {
  readonly env: Variables;
  readonly envPrefix?: string;
  readonly root?: string;
  readonly hasModule?: (id: string) => boolean | undefined;
  readonly preflight?: Preflight;
}

export class LayeredEnvironment implements Environment {
  constructor(
    /** Highest first. */
    readonly layers: readonly Layer[],
    /** How many of the last layers rank below the sources that configurations attach. */
    readonly lowerCount: number,
    readonly options: KeptOptions,
    readonly secrets = new Secrets(),
    /** What has been read, so that the report can point out the settings that nothing reads. */
    readonly used = new Set<Setting>(),
    readonly notes = new Notes(),
  ) {}

  get(key: string): string | undefined {
    const setting = this.find(key);
    return setting && this.read(setting).value;
  }

  expand(text: string): string {
    return this.read({ key: '', value: text, origin: '' }).value;
  }

  origin(key: string): string | undefined {
    return this.find(key)?.origin;
  }

  /** This environment with more layers, just above the defaults. */
  with(layers: readonly Layer[]): LayeredEnvironment {
    const all = this.layers.toSpliced(this.layers.length - this.lowerCount, 0, ...layers);
    return new LayeredEnvironment(all, this.lowerCount, this.options, this.secrets, this.used, this.notes);
  }

  find(key: string, layers = this.layers): Setting | undefined {
    let found: Setting | undefined;
    for (const layer of layers) found ??= findIn(layer, key);
    const { preflight } = this.options;
    return preflight ? preflight.lookUp(key, found) : found;
  }

  /** Fills a setting's placeholders. The result is hidden, or a secret, if anything that went into it is. */
  read(setting: Setting, lenient?: boolean): Setting {
    const { secrets } = this;
    let isHidden = !!setting.isHidden;
    let isSecret = false;
    const value = expandPlaceholders(setting, this, lenient, (part, text) => {
      this.used.add(part);
      isHidden ||= secrets.hides(part);
      if (secrets.learn(part, text)) isSecret = true;
    });
    if (isSecret && setting.key) secrets.add(value);
    return { ...setting, value, isHidden, literal: true };
  }

  /** An error that is safe to log: its message is masked, and a cause that gives a secret away is left off. */
  safeError(code: ErrorCode, message: string, cause?: unknown): BeanbootError {
    return new BeanbootError(code, this.secrets.mask(message), this.secrets.showIn(cause) ? undefined : { cause });
  }
}

export function secretsOf(environment: Environment): Secrets {
  return (environment as LayeredEnvironment).secrets;
}

/** Masks in a text the secrets that this environment knows, and the passwords of URLs. */
export function maskSecrets(environment: Environment, text: string): string {
  return secretsOf(environment).mask(text);
}
