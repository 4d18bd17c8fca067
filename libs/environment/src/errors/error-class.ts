/** What went wrong, as a value that stays the same between releases. */
export type ErrorCode =
  | 'MISSING_BEAN'
  | 'AMBIGUOUS_BEAN'
  | 'DUPLICATE_NAME'
  | 'DEPENDENCY_CYCLE'
  | 'SCOPE_MISMATCH'
  | 'INVALID_DEFINITION'
  | 'INVALID_CONDITION'
  | 'IMPORT_CYCLE'
  | 'ORDER_CYCLE'
  | 'UNKNOWN_EXCLUSION'
  | 'INVALID_PROPERTY'
  | 'INVALID_SOURCE'
  | 'INVALID_EVENT'
  | 'INVALID_VALUE'
  | 'CONDITION_FAILED'
  | 'BATCH_FAILED'
  | 'BEAN_FAILED'
  | 'DISPOSE_FAILED'
  | 'TIMEOUT'
  | 'WRONG_STATE'
  | 'LIMIT_EXCEEDED';

/** One fault, in words. */
export interface Problem {
  readonly code: ErrorCode;
  readonly message: string;
}

/** Import it from `beanboot-error.ts`, which gives both module formats the same class. */
export class BeanbootError extends Error {
  override name = 'BeanbootError';
  declare readonly code: ErrorCode;
  /** All the faults that were found together. `code` is that of the first. */
  declare readonly problems: readonly Problem[];

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(`${code}: ${message}`, options);
    this.code = code;
    // Not enumerable, or a log of the error would print every message twice.
    Object.defineProperty(this, 'problems', { value: [{ code, message }], writable: true, configurable: true });
  }
}
