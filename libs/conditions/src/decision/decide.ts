import type { BeanbootError, LayeredEnvironment } from '#environment';
import { ALL, ANY, connect, isOpen, settle, type Gate } from '../circuit/gate.js';
import { createPools } from '../circuit/pools.js';
import { components } from '../components.js';
import type { Candidate, Index } from '../model/candidate.js';
import { refuse, ruleOf, settled, type Question, type Rule, type Site } from '../rule.js';
import type { Screening } from './screen.js';

/** Candidates that waited on each other. Without a winner, all were skipped. */
export interface Tie {
  readonly tied: readonly Candidate[];
  readonly winner?: Candidate;
}

/** Whether a candidate is registered, and why. */
export interface Ruling {
  readonly isRegistered: boolean;
  /** The conditions that were asked, in order. */
  readonly questions: readonly Question[];
  /** Those of its conditions that could not be answered. */
  readonly faults: readonly BeanbootError[];
  readonly tie?: Tie;
}

/** A candidate while it is being decided. */
interface Entrant {
  readonly candidate: Candidate;
  readonly precedence: number;
  readonly gate: Gate;
  readonly questions: Question[];
  readonly faults: BeanbootError[];
  tie?: Tie;
}

const REGISTERED: Gate = { verdict: true };

/**
 * Registers or skips each screened candidate. They come in order of precedence, and any other counts as registered.
 * `own` has this context's beans that have not failed, and `ancestors` the registered ones of each ancestor.
 */
export function decide(
  screened: ReadonlyMap<Candidate, Screening>,
  own: Index,
  ancestors: readonly Index[],
  environment: LayeredEnvironment,
): Map<Candidate, Ruling> {
  const entrants = new Map<Candidate, Entrant>();
  for (const [candidate, { outcome, questions, faults }] of screened) {
    const gate = outcome === 'failed' ? { verdict: false } : {};
    entrants.set(candidate, {
      candidate,
      precedence: entrants.size,
      gate,
      questions: [...questions],
      faults: [...faults],
    });
  }
  const gateOf = (candidate: Candidate): Gate => entrants.get(candidate)?.gate ?? REGISTERED;
  const poolsFor = createPools(own, ancestors, gateOf);

  // Connecting a gate settles whatever is forced so far.
  for (const { candidate, gate, questions, faults } of [...entrants.values()].filter((it) => isOpen(it.gate))) {
    const site = { environment, subject: candidate, faults, pools: poolsFor(candidate) };
    const rules = candidate.definition.conditions.map(ruleOf).filter((rule) => rule.aboutBeans);
    const aboutBeans = rules.map((rule) => ask(rule, site));
    const inputs = aboutBeans.map((question) => question.gate);
    if (candidate.declaredBy) inputs.push(connect(ANY, candidate.declaredBy.map(gateOf)));
    questions.push(...aboutBeans);
    connect(ALL, inputs, gate);
  }
  breakTies([...entrants.values()], gateOf);

  const rulings = new Map<Candidate, Ruling>();
  for (const { candidate, gate, questions, faults, tie } of entrants.values()) {
    // The report asks the questions again, which must add no faults.
    rulings.set(candidate, { isRegistered: gate.verdict === true, questions, faults: [...faults], tie });
  }
  return rulings;
}

function ask(rule: Rule, site: Site): Question {
  try {
    return rule.ask(site);
  } catch (cause) {
    return settled(rule.label, refuse(site, rule.label, cause));
  }
}

/** Settles the candidates that wait on each other, a group at a time. */
function breakTies(entrants: readonly Entrant[], gateOf: (candidate: Candidate) => Gate): void {
  const byGate = new Map(entrants.filter(({ gate }) => isOpen(gate)).map((entrant) => [entrant.gate, entrant]));

  // The last group on the stack waits on nothing outside itself. But a group may have come apart since it was found,
  // so each is split afresh when its turn comes.
  const stack = [[...byGate.keys()]];
  for (let group = stack.pop(); group; group = stack.pop()) {
    const open = group.filter((gate) => byGate.has(gate) && isOpen(gate));
    const [first, ...later] = components(open, (gate) => gate.waiting?.operands.filter(isOpen) ?? []);
    if (!first) continue;
    for (const part of [...later.reverse(), first]) stack.push(part);

    const members = first.flatMap((gate) => byGate.get(gate) ?? []).sort((a, b) => a.precedence - b.precedence);
    const winner = members.find(
      ({ candidate: { declaredBy }, questions }) =>
        (declaredBy?.some((other) => gateOf(other).verdict) ?? true) &&
        questions.every((question) => question.answer().match),
    );
    const tie = { tied: members.map(({ candidate }) => candidate), winner: winner?.candidate };
    for (const member of members) member.tie = tie;
    settle(winner ? [winner.gate] : members.map(({ gate }) => gate), winner !== undefined);
  }
}
