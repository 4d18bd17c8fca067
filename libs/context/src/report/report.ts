import type { Problem } from '#environment';

/** One condition's verdict on a bean or configuration, and its reason. */
export interface Outcome {
  condition: string;
  match: boolean;
  message: string;
}

/** Every decision of a context, as plain JSON. */
export interface Report {
  /** In order of precedence, so auto-configurations come last, sorted. */
  configurations: { name: string; status: 'applied' | 'skipped' | 'excluded'; origin: string; outcomes: Outcome[] }[];
  /** `source` is the name of a configuration, or `application`. */
  beans: { name: string; types: string[]; source: string; status: 'registered' | 'skipped'; outcomes: Outcome[] }[];
  problems: Problem[];
  /** What is worth a look but stops nothing, such as an unknown key. Absent when there is nothing. */
  notes?: string[];
  /** Present with `startupTiming()`. */
  timing?: Timing;
}

/** Where a start spent its time, in milliseconds. */
export interface Timing {
  readonly stages: { readonly name: string; readonly ms: number }[];
  /** The singletons built at the start, slowest first. Each time is the bean's own: its factory and its `init`. */
  readonly beans: { readonly name: string; readonly ms: number }[];
  /** The chain of dependencies with the most time in it, from the first built. No start can be shorter. */
  readonly criticalPath: string[];
}
