import type { Candidate } from '#conditions';
import type { BeanbootError, ErrorCode, Problem } from '#environment';
import type { Bean } from './bean.js';

/** A wiring fault as bare facts. The diagnostics put it into words. */
export interface WiringFault {
  readonly code: ErrorCode;
  /** Who has the fault, and at which of its dependencies. */
  readonly consumer?: Candidate;
  readonly position?: number;
  /** The type that was asked for, and the name if one was. */
  readonly type?: { readonly name: string };
  readonly wantedName?: string;
  /** The rivals, the cycle or the path, as the code suggests. */
  readonly beans?: readonly Bean[];
  readonly flaw?: 'type' | 'providers' | 'provider' | 'scope' | 'dependency' | 'import';
}

export type Fault = WiringFault | Problem | BeanbootError;
