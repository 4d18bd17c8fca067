import { expect } from 'vitest';

/** Asks one question about each key of a table, so that a failure names the row that is wrong. */
export function expectAnswers(ask, table) {
  expect(Object.fromEntries(Object.keys(table).map((key) => [key, ask(key)]))).toEqual(table);
}

export const expectSettings = (environment, table) => expectAnswers((key) => environment.get(key), table);

/** Counts how the inputs of a property test end, as one that only ever refuses would prove nothing. */
export function tally() {
  const counts = { accepted: 0, refused: 0 };
  return {
    count: (isAccepted) => void counts[isAccepted ? 'accepted' : 'refused']++,
    expectBoth(atLeast) {
      expect(counts.accepted, 'inputs accepted').toBeGreaterThanOrEqual(atLeast);
      expect(counts.refused, 'inputs refused').toBeGreaterThanOrEqual(atLeast);
    },
  };
}
