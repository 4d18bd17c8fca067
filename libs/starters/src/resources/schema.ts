import type { Environment } from 'beanboot';
import { describeIssues } from 'beanboot/starter-kit';
import { invalidDefinition, invalidValue } from './errors.js';
import type { Checked, Issue, Schema } from '../standard-schema.js';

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

  /** Gives `use` the schema's output. It does so at once if it can, as the caller may go on to change the value. */
  async whole<R>(value: unknown, noun: string, use: (output: unknown) => R): Promise<R> {
    const answer = this.schema ? this.schema['~standard'].validate(value) : { value };
    const result: Checked = 'then' in answer ? await answer : answer;
    if (result.issues) throw await this.refusal(value, noun, result.issues);
    return use(result.value);
  }

  /** Checks only these members of an object that lacks others. */
  async members(value: object, names: readonly string[], noun: string): Promise<void> {
    // zod tells of keys that it does not know in an issue about the whole.
    const isAbout = ({ path: [first] = [], keys = [] }: Issue & { readonly keys?: readonly unknown[] }): boolean =>
      (first === undefined ? keys : [typeof first === 'object' ? first.key : first]).some((it) =>
        names.includes(it as string),
      );
    const issues = (await this.issuesOfPart(value)).filter(isAbout);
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
