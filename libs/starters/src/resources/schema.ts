import type { Environment } from 'beanboot';
import { describeIssues } from 'beanboot/starter-kit';
import { invalidDefinition, invalidValue } from './errors.js';

export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Checked = { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A Standard Schema (standardschema.dev), as those of zod, valibot and others are. */
export interface Schema {
  readonly '~standard': {
    readonly validate: (value: unknown) => Checked | Promise<Checked>;
    readonly types?: { readonly input: unknown; readonly output: unknown } | undefined;
  };
}

/** What a schema takes, or `Otherwise` if there is none. */
export type InputOf<S, Otherwise> = S extends Schema ? NonNullable<S['~standard']['types']>['input'] : Otherwise;

/** What a schema gives, or `Otherwise` if there is none. */
export type OutputOf<S, Otherwise> = S extends Schema ? NonNullable<S['~standard']['types']>['output'] : Otherwise;

/** An option that is there but undefined is what a circular import leaves, and nothing would be checked. */
export function schemaIn(options: { readonly schema?: Schema }, label: string): Schema | undefined {
  const { schema } = options;
  if (!('schema' in options) || typeof schema?.['~standard']?.validate === 'function') return schema;
  throw invalidDefinition(
    `The schema of ${label} is no Standard Schema. Give one of zod 3.24, valibot 1.0 or later, or of a like library. If it is undefined, look for a circular import.`,
  );
}

/** Holds values to a resource's schema. Its errors name fields, and never quote a value. */
export class Checker {
  constructor(
    private readonly schema: Schema | undefined,
    private readonly label: string,
    private readonly environment: Environment,
  ) {}

  /** Gives the schema's output. */
  async whole(value: unknown, noun: string): Promise<unknown> {
    if (!this.schema) return value;
    const result = await this.schema['~standard'].validate(value);
    if (result.issues) throw await this.refusal(value, noun, result.issues);
    return result.value;
  }

  /** Checks only these members of an object that lacks others. */
  async members(value: object, names: readonly string[], noun: string): Promise<void> {
    const issues = (await this.issuesOfPart(value)).filter(({ path }) => {
      const [first] = path ?? [];
      return names.includes((typeof first === 'object' ? first.key : first) as string);
    });
    if (issues.length) throw await this.refusal(value, noun, issues);
  }

  private async issuesOfPart(value: object): Promise<readonly Issue[]> {
    try {
      return (await this.schema?.['~standard'].validate(value))?.issues ?? [];
    } catch {
      // A rule about the whole has met a member that is absent.
      return [];
    }
  }

  private async refusal(value: unknown, noun: string, issues: readonly Issue[]): Promise<Error> {
    const complaints = await describeIssues(this.environment, value, issues);
    return invalidValue([`The schema of ${this.label} refuses this ${noun}.`, ...complaints].join('\n  '));
  }
}
