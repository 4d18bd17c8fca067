import { BeanbootError, type ErrorCode } from './errors/beanboot-error.js';
import { expandPlaceholders } from './placeholders.js';
import type { Preflight } from './preflight.js';
import { isSecret, redact } from './secrets.js';
import { findIn, type Layer, type Setting } from './sources/layer.js';
import type { Variables } from './sources/variables.js';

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
export interface Surroundings {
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
    readonly options: Surroundings,
    /** The secret values that have been read. */
    readonly secrets = new Set<string>(),
    /** What has been read, so that the report can point out the settings that nothing reads. */
    readonly used = new Set<Setting>(),
    /** Signs that settings have gone missing. A start logs them, and the report notes them. */
    readonly warnings = new Set<string>(),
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
    return new LayeredEnvironment(all, this.lowerCount, this.options, this.secrets, this.used, this.warnings);
  }

  find(key: string, layers = this.layers): Setting | undefined {
    let found: Setting | undefined;
    for (const layer of layers) found ??= findIn(layer, key);
    const { preflight } = this.options;
    return preflight ? preflight.lookUp(key, found) : found;
  }

  /** Fills a setting's placeholders. The result is secret if anything that went into it is. */
  read(setting: Setting, lenient?: boolean): Setting {
    let secret = false;
    const value = expandPlaceholders(
      setting,
      lenient,
      (key) => this.find(key),
      (part, text) => {
        this.used.add(part);
        if (!isSecret(part)) return;
        secret = true;
        this.secrets.add(text);
      },
    );
    return { ...setting, value, secret, literal: true };
  }

  /** An error that is safe to log: its message is redacted, and a cause that gives a secret away is left off. */
  failure(code: ErrorCode, message: string, cause: unknown): BeanbootError {
    const shown = process.getBuiltinModule('util').inspect(cause, { depth: 8 });
    return new BeanbootError(
      code,
      redact(message, this.secrets),
      redact(shown, this.secrets) === shown ? { cause } : undefined,
    );
  }
}

/** Masks in a text the secrets that have been read from this environment, and the passwords of URLs. */
export function maskSecrets(environment: Environment, text: string): string {
  return redact(text, (environment as LayeredEnvironment).secrets);
}
