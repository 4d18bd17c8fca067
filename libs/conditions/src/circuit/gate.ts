/**
 * The decision procedure is a circuit in three-valued logic: candidates and their conditions are gates, and a gate
 * settles as soon as its operands force it. Each wire carries one signal, which makes the procedure linear.
 */
export interface Gate {
  verdict?: boolean;
  /** Set once it is connected, unless that settled it. */
  waiting?: {
    readonly logic: Logic;
    /** The operands that were unsettled then, and how many of them still are. */
    readonly operands: readonly Gate[];
    open: number;
  };
  readers?: Gate[];
}

/** The verdict, if it is forced now that `input` has come in and `open` operands remain. */
export type Logic = (input: boolean | undefined, open: number) => boolean | undefined;

export const ANY: Logic = (input, open) => input || (open ? undefined : false);
export const ALL: Logic = (input, open) => (input === false ? false : open ? undefined : true);
export const NONE: Logic = (input, open) => (input ? false : open ? undefined : true);

/** Waits for every input, and then asks `verdict`. */
export function afterAll(verdict: () => boolean): Logic {
  return (_, open) => (open ? undefined : verdict());
}

export function connect(logic: Logic, operands: readonly Gate[], gate: Gate = {}): Gate {
  const open = operands.filter(isOpen);
  let verdict: boolean | undefined;
  for (const input of operands) verdict ??= logic(input.verdict, 1);
  verdict ??= logic(undefined, open.length);

  if (verdict === undefined) {
    for (const input of open) (input.readers ??= []).push(gate);
    gate.waiting = { logic, operands: open, open: open.length };
  } else settle([gate], verdict);
  return gate;
}

export function isOpen(gate: Gate): boolean {
  return gate.verdict === undefined;
}

/** Settles the gates, and then all that this forces. */
export function settle(gates: readonly Gate[], verdict: boolean): void {
  const settled = [...gates];
  for (const gate of settled) gate.verdict = verdict;

  // Iterating a list also meets what is added on the way.
  for (const input of settled) {
    for (const gate of input.readers ?? []) {
      if (!isOpen(gate) || !gate.waiting) continue;
      gate.waiting.open -= 1;
      gate.verdict = gate.waiting.logic(input.verdict, gate.waiting.open);
      if (!isOpen(gate)) settled.push(gate);
    }
  }
}
