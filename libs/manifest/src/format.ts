// The manifest is a stored format. Members may be added to it. Any other change needs a new version.
import type { ResourceShape } from '#lambda';

/**
 * What a deployment has to provide. Its variables and ARNs have placeholders:
 *
 * - `${resources.<name>.address}`, `.arn` and, for a table, `.streamArn`
 * - `${trigger.arn}`, for the function's own queue
 * - `${variables.<NAME>}`, for the value of one of the function's variables
 * - `${aws.partition}`, `${aws.region}` and `${aws.account}`
 */
export interface Manifest {
  readonly version: 1;
  readonly resources: Readonly<Record<string, ResourceManifest>>;
  /** By the name of their export. */
  readonly functions: Readonly<Record<string, FunctionManifest>>;
  /** For people to read. */
  readonly warnings: readonly string[];
}

export type ResourceManifest = ResourceShape & {
  /** A table that needs a stream with new and old images. */
  readonly stream?: true;
  /** Where its address is set, if no variable can change that. */
  readonly fixedBy?: string;
};

export interface FunctionManifest {
  readonly variables: Readonly<Record<string, string>>;
  readonly statements: readonly Statement[];
  readonly triggers: readonly Trigger[];
}

/** What the function's role has to allow. */
export interface Statement {
  readonly actions: readonly string[];
  readonly resources: readonly string[];
  /** For people to read: the chain of beans that leads to it. */
  readonly because: readonly string[];
  /** For people to read: the conditions that decide at run time whether it is used. */
  readonly onlyIf?: readonly string[];
}

/** Those of a topic, a bus or a bucket come through a queue of the function's own. */
export type Trigger =
  | { readonly kind: 'http'; readonly routes: readonly string[] }
  | { readonly kind: 'schedule'; readonly expression: string; readonly timeZone?: string }
  | ({ readonly from: string; readonly reportBatchItemFailures: boolean } & (
      | { readonly kind: 'queue' | 'topic' | 'bucket' | 'stream' }
      | { readonly kind: 'bus'; readonly source: string; readonly type: string }
    ));

export const PLACEHOLDER = /\$\{((?:resources|trigger|variables|aws)\.[^}]+)\}/g;

/** Fills the placeholders of a text. */
export function fill(text: string, valueOf: (placeholder: string) => string): string {
  return text.replace(PLACEHOLDER, (_, placeholder: string) => valueOf(placeholder));
}
