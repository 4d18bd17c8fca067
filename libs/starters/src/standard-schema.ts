export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type Checked = { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A Standard Schema (standardschema.dev), as those of zod, valibot and others are. */
export interface Schema {
  readonly '~standard': {
    readonly vendor: string;
    readonly validate: (value: unknown) => Checked | Promise<Checked>;
    readonly types?: { readonly input: unknown; readonly output: unknown } | undefined;
  };
}

/** What a schema takes, or `Otherwise` if there is none. */
export type InputOf<S, Otherwise> = S extends Schema ? NonNullable<S['~standard']['types']>['input'] : Otherwise;

/** What a schema gives, or `Otherwise` if there is none. */
export type OutputOf<S, Otherwise> = S extends Schema ? NonNullable<S['~standard']['types']>['output'] : Otherwise;
