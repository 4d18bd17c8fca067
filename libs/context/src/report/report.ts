import type { Problem } from '#environment';
import type { Timing } from '../extend/timing.js';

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
