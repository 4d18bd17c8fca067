import type { Candidate } from './candidate.js';

/**
 * The decision procedure is a circuit in three-valued logic: candidates and their conditions are gates, and a gate
 * settles as soon as its inputs force it. Each wire carries one signal, which makes the procedure linear.
 */
export interface Gate {
  verdict?: boolean;
  /** The inputs that were unsettled when it was connected, and how many still are. */
  inputs?: Gate[];
  open?: number;
  outputs?: Gate[];
  logic?: Logic;
  /** For a candidate's own gate: the candidate, its precedence, and the tie that settled it, if one did. */
  candidate?: Candidate;
  rank?: number;
  tie?: Tie;
}

/** Candidates that waited on each other. Without a winner, all were skipped. */
export interface Tie {
  readonly members: readonly Candidate[];
  readonly winner?: Candidate;
}

/** The verdict, if it is forced now that `input` has come in and `open` inputs remain. */
export type Logic = (input: boolean | undefined, open: number) => boolean | undefined;

export const ANY: Logic = (input, open) => input || (open ? undefined : false);
export const ALL: Logic = (input, open) => (input === false ? false : open ? undefined : true);
export const NONE: Logic = (input, open) => (input ? false : open ? undefined : true);

/** Waits for every input, and then asks `verdict`. */
export function afterAll(verdict: () => boolean): Logic {
  return (_, open) => (open ? undefined : verdict());
}

export function connect(logic: Logic, inputs: readonly Gate[], gate: Gate = {}): Gate {
  const open = inputs.filter(isOpen);
  let verdict: boolean | undefined;
  for (const input of inputs) verdict ??= logic(input.verdict, 1);
  verdict ??= logic(undefined, open.length);
  if (verdict !== undefined) settle([gate], verdict);
  else {
    for (const input of open) (input.outputs ??= []).push(gate);
    gate.logic = logic;
    gate.inputs = open;
    gate.open = open.length;
  }
  return gate;
}

export function isOpen(gate: Gate): boolean {
  return gate.verdict === undefined;
}

/** Settles the gates, and then all that this forces. */
export function settle(gates: Gate[], verdict: boolean): void {
  for (const gate of gates) record(gate, verdict);
  for (const input of gates) {
    for (const gate of input.outputs ?? []) {
      const forced = isOpen(gate) ? gate.logic!(input.verdict, --gate.open!) : undefined;
      if (forced !== undefined) gates.push(record(gate, forced));
    }
  }
}

function record(gate: Gate, verdict: boolean): Gate {
  gate.verdict = verdict;
  if (gate.candidate) gate.candidate.registered = verdict;
  return gate;
}

export function gateOf(candidate: Candidate): Gate {
  return candidate.gate ?? { verdict: candidate.registered };
}
