import type { Planner } from '#context';
import { identityOf, UNKNOWN, type Preflight, type Setting } from '#environment';

/** What is unknown from the outset. */
export interface Gaps {
  /** Which profiles will be active. */
  readonly profiles?: boolean;
  /** Which files will be read, and so any setting. */
  readonly settings?: boolean;
  /** Which auto-configurations will be switched off. */
  readonly imports?: boolean;
}

/** The answer to assume for a condition that depends on what is unknown. Without one, the condition's own stands. */
export type Assumptions = (question: string) => boolean | undefined;

/** The conditions that read no setting, or that show which by looking them up. */
const BUILT_IN = /^on(Property|(Missing)?Module(Version)?|Platform|Resource|NodeVersion)\(/;

/** One attempt to plan without calling a source, and without the values that only a deployment gives. */
export class Unknowns implements Preflight {
  /** The conditions whose answers cannot be known. */
  readonly questions = new Set<string>();
  /** Whether a selector or a `define` read what is unknown, so that there may be other beans altogether. */
  importsAreUnknown: boolean;
  /** That of the context whose turn it is. */
  planner?: Planner;

  /** Those under which any key may yet be set. */
  readonly #prefixes: string[];
  /** What the condition that is running has read. */
  #read?: Set<'set at deploy' | 'perhaps set'>;

  constructor(
    private readonly gaps: Gaps,
    private readonly assume: Assumptions = () => undefined,
  ) {
    this.#prefixes = gaps.settings || gaps.profiles ? [''] : [];
    this.importsAreUnknown = !!gaps.imports;
  }

  /** Nothing tells a source that calls out from one that does not, so only files are read. */
  skips({ keysUnder = '' }: { readonly keysUnder?: string }): boolean {
    this.#prefixes.push(keysUnder.includes('${') ? '' : identityOf(keysUnder));
    return true;
  }

  lookUp(key: string, found: Setting | undefined): Setting | undefined {
    const isDeployed = !!found?.value.includes(UNKNOWN);
    if (!isDeployed && (key.startsWith('beanboot.') || !this.#mayBeSet(key, found))) return found;

    const stage = this.planner?.currentStage;
    if (this.#read) this.#read.add(isDeployed ? 'set at deploy' : 'perhaps set');
    else if (stage === 'environment') {
      // It is part of the name of a file, which may hold anything.
      if (isDeployed) this.#prefixes.push('');
      return found;
    } else if (stage === 'imports') {
      this.importsAreUnknown = true;
      return found;
    }
    return found ?? { key, value: UNKNOWN, origin: 'a source that was not called', literal: true };
  }

  decide<T>(label: string, subject: string, test: () => T): T | boolean {
    const read = (this.#read = new Set());
    let answer: () => T | boolean;
    try {
      const result = test();
      answer = () => result;
    } catch (error) {
      if (!read.size) throw error;
      answer = () => false;
    } finally {
      this.#read = undefined;
    }

    const onlyAsksIfSet = /^onProperty\([^=]*\)$/.test(label) && !read.has('perhaps set');
    if (!(read.size && !onlyAsksIfSet) && !this.#dependsOnDeployment(label)) return answer();
    // Functions without a label of their own are all called the same.
    const question = label.includes('(') ? label : `${label} on ${subject}`;
    this.questions.add(question);
    return this.assume(question) ?? answer();
  }

  #dependsOnDeployment(label: string): boolean {
    if (/^onNodeVersion\(|^onResource\((.*, )?(\/|file:)/.test(label)) return true;
    if (this.gaps.profiles) return !BUILT_IN.test(label);
    const key = 'beanboot.profiles.active';
    return label.startsWith('onProfile(') && this.#mayBeSet(key, this.planner?.environment?.find(key));
  }

  /** A source beats files and defaults, but not what the function is given. */
  #mayBeSet(key: string, found: Setting | undefined): boolean {
    if (found && /^(variable |argument |properties$|fixed at build time$)/.test(found.origin)) return false;
    return this.#prefixes.some((prefix) => !prefix || `${identityOf(key)}.`.startsWith(`${prefix}.`));
  }
}
