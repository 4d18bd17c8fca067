import { refuse, ruleOf, settled, type Court, type Question, type Rule, type Site } from '../condition.js';
import type { Candidate, Index } from './candidate.js';
import { components } from './components.js';
import { ALL, ANY, connect, gateOf, isOpen, settle, type Gate } from './gate.js';
import { createPools } from './pools.js';

/**
 * Registers or skips each candidate that screening left undecided. They come in order of precedence.
 * `indexes` holds the beans of this context, and then the registered ones of each ancestor.
 */
export function decide(
  undecided: readonly Candidate[],
  indexes: readonly Index[],
  { environment, faults }: Court,
): void {
  const pools = createPools(indexes);
  const gates = undecided.map((candidate, rank): Gate => (candidate.gate = { candidate, rank }));

  // Connecting a gate settles whatever is forced so far.
  for (const candidate of undecided) {
    const rules = candidate.definition.conditions.map(ruleOf).filter((rule) => rule.aboutBeans);
    const questions = rules.map((rule) => pose(rule, { environment, faults, pools, candidate }));
    const inputs = questions.map((question) => question.gate);
    if (candidate.needs) inputs.push(connect(ANY, candidate.needs.map(gateOf)));
    (candidate.questions ??= []).push(...questions);
    connect(ALL, inputs, candidate.gate);
  }

  // The rest wait on each other. The last group on the stack waits on nothing outside itself; but a group may
  // have come apart since it was found, so each is split afresh when its turn comes.
  const stack = [gates];
  for (let group; (group = stack.pop());) {
    const open = group.filter((gate) => gate.candidate && isOpen(gate));
    const [first, ...later] = components(open, (gate) => gate.inputs!.filter(isOpen));
    if (!first) continue;
    for (const part of later.reverse()) stack.push(part);
    stack.push(first);
    breakTie(first);
  }
}

function pose(rule: Rule, site: Site): Question {
  try {
    return rule.pose(site);
  } catch (cause) {
    return settled(rule.label, refuse(site, rule.label, cause));
  }
}

function breakTie(group: readonly Gate[]): void {
  const gates = group.filter((gate) => gate.candidate).sort((a, b) => a.rank! - b.rank!);
  const members = gates.map((gate) => gate.candidate!);
  const winner = members.find(
    ({ needs, questions }) =>
      (!needs || needs.some((other) => other.registered)) && questions!.every((question) => question.answer().match),
  );
  const tie = { members, winner };
  for (const gate of gates) gate.tie = tie;
  settle(winner ? [winner.gate!] : gates, !!winner);
}
