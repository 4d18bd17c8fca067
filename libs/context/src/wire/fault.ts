import type { Bean, ImportFault } from '../expand/expansion.js';
import type { Node } from './node.js';

/** Who has a dependency: a bean, or something outside the context. */
export type Consumer = Bean | { readonly kind: 'outside'; readonly name: string };

/** A wiring fault as bare facts. The report puts it into words. */
export type WiringFault =
  | (UnmetDependency & { readonly code: 'MISSING_BEAN' })
  | (UnmetDependency & { readonly code: 'AMBIGUOUS_BEAN'; readonly rivals: readonly Bean[] })
  | { readonly code: 'DUPLICATE_NAME'; readonly name: string; readonly rivals: readonly Bean[] }
  | { readonly code: 'DEPENDENCY_CYCLE'; readonly path: readonly Node[] }
  | { readonly code: 'SCOPE_MISMATCH'; readonly singleton: Node; readonly link: Node }
  | {
      readonly code: 'INVALID_DEFINITION';
      readonly flaw: 'type' | 'two providers' | 'no provider' | 'scope' | 'dependency';
      readonly consumer: Consumer | undefined;
      readonly position?: number;
    };

/** What was asked for, by whom, and as which of its dependencies. */
export interface UnmetDependency {
  readonly type: { readonly name: string };
  readonly wantedName?: string;
  readonly consumer?: Consumer;
  readonly position?: number;
}

export type Fault = WiringFault | ImportFault;
