import type { Planner } from '#context';
import {
  identityOf,
  UNKNOWN,
  type ConditionFacts,
  type OriginKind,
  type Preflight,
  type Setting,
  type Source,
} from '#environment';

/** What is unknown from the outset. */
export interface Gaps {
  /** Which profiles will be active. */
  readonly profiles?: boolean;
  /** Which files will be read, and so any setting. */
  readonly settings?: boolean;
  /** Which auto-configurations will be switched off. */
  readonly imports?: boolean;
  /** Whether a key may yet get another value than it has here, if any, as far as conditions go. */
  readonly isOpen?: (key: string, isVariable: boolean | undefined) => boolean;
  /** Whether a key that a deployment sets may well be false. Otherwise it counts as on. */
  readonly mayBeFalse?: (key: string) => boolean;
  /** What a condition of the user's own will say, unless it goes by settings. */
  readonly predicates?: boolean;
}

/** The answer to assume for a condition that depends on what is unknown. Without one, the condition's own stands. */
export type Assumptions = (question: string) => boolean | undefined;

const ABOVE_SOURCES: readonly (OriginKind | undefined)[] = ['option', 'argument', 'json', 'variable', 'build'];

/** One attempt to plan without calling a source, and without the values that only a deployment gives. */
export class Unknowns implements Preflight {
  /** The conditions whose answers cannot be known. */
  readonly questions = new Set<string>();
  /** How each of those was answered, with its label. */
  readonly answers = new Map<string, readonly [label: string, answer: boolean]>();
  /** The keys that a selector or a `define` has read, and that may yet get another value. */
  readonly openInImports = new Set<string>();
  /** The sources that were not called. */
  readonly skipped = new Set<Source>();
  /** Whether a selector or a `define` read what is unknown, so that there may be other beans altogether. */
  importsAreUnknown: boolean;
  /** That of the context whose turn it is. */
  planner?: Planner;

  /** Those under which any key may yet be set. */
  readonly #prefixes: string[];
  /** The user's own conditions that have been open questions so far, by the name of what they guard. */
  readonly #custom = new Map<string, object[]>();
  /** What the condition that is running has read. */
  #read?: Set<'set at deploy' | 'perhaps set'>;
  #hasReadAny = false;

  constructor(
    private readonly gaps: Gaps,
    private readonly assume: Assumptions = () => undefined,
  ) {
    this.#prefixes = gaps.settings || gaps.profiles ? [''] : [];
    this.importsAreUnknown = !!gaps.imports;
  }

  /** Nothing tells a source that calls out from one that does not, so only files are read. */
  skips(source: Source): boolean {
    const { keysUnder = '' } = source;
    this.skipped.add(source);
    this.#prefixes.push(keysUnder.includes('${') ? '' : identityOf(keysUnder));
    return true;
  }

  lookUp(key: string, found: Setting | undefined): Setting | undefined {
    this.#hasReadAny = true;
    if (this.gaps.isOpen?.(key, found && this.#isVariable(found))) {
      if (this.#read) this.#read.add('perhaps set');
      else if (this.planner?.currentStage === 'imports') this.openInImports.add(key);
    }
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

  decide<T>(condition: ConditionFacts, subject: string, test: () => T): T | boolean {
    const read = (this.#read = new Set());
    this.#hasReadAny = false;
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

    const isSwitch = condition.keys.some((key) => this.gaps.mayBeFalse?.(key));
    const onlyAsksIfSet = condition.kind === 'property' && !condition.expected && !read.has('perhaps set') && !isSwitch;
    const isOpen = (read.size > 0 && !onlyAsksIfSet) || this.#dependsOnDeployment(condition);
    if (!isOpen) return answer();
    const question = this.#questionOf(condition, subject);
    this.questions.add(question);
    const given = this.assume(question) ?? answer();
    this.answers.set(question, [condition.label, Object(given).match ?? given]);
    return given;
  }

  /** Those of `.env` count too. */
  #isVariable(setting: Setting): boolean {
    return !!this.planner?.environment?.layers.some(
      ({ kind, settings }) => kind === 'variables' && settings.includes(setting),
    );
  }

  /** A function may be made anew for each plan, so from one to the next it is known by its place. */
  #questionOf({ identity }: ConditionFacts, subject: string): string {
    if (typeof identity === 'string') return identity;
    const known = this.#custom.get(subject) ?? [];
    if (!known.includes(identity)) this.#custom.set(subject, [...known, identity]);
    return `${this.#custom.get(subject)?.indexOf(identity)} on ${subject}`;
  }

  #dependsOnDeployment({ kind, keys }: ConditionFacts): boolean {
    const profiles = 'beanboot.profiles.active';
    switch (kind) {
      case 'node-version':
        return true;
      case 'resource':
        return keys.some((path) => /^(\/|file:)/.test(path));
      case 'profile':
        return !!this.gaps.profiles || this.#mayBeSet(profiles, this.planner?.environment?.find(profiles));
      case 'custom':
        // It may ask for the profiles.
        return !!this.gaps.profiles || (!!this.gaps.predicates && !this.#hasReadAny);
      default:
        return false;
    }
  }

  /** A source beats files and defaults, but not what the function is given. */
  #mayBeSet(key: string, found: Setting | undefined): boolean {
    if (ABOVE_SOURCES.includes(found?.originKind)) return false;
    return this.#prefixes.some((prefix) => !prefix || `${identityOf(key)}.`.startsWith(`${prefix}.`));
  }
}
