import type { Problem } from '#environment';
import type { Assumptions } from './unknowns.js';

/** Plans are cheap, but an application may have hundreds of open questions. */
export const MAX_ATTEMPTS = 300;

/** All yes, all no, each answer on its own against those, and then every mix. More questions may turn up on the way. */
export function* assumptionsAbout(questions: ReadonlySet<string>): Generator<Assumptions> {
  if (!questions.size) return;
  yield () => true;
  yield () => false;
  for (const question of questions) {
    for (const answer of [true, false]) {
      for (const others of [undefined, !answer]) yield (asked) => (asked === question ? answer : others);
    }
  }
  for (let mix = 1; questions.size > 3 && mix < 2 ** questions.size; mix++) {
    yield (asked) => Math.floor(mix / 2 ** [...questions].indexOf(asked)) % 2 === 1;
  }
}

/** The lines after the first name near misses, which differ with the assumptions. */
export function gistOf({ code, message }: Problem): string {
  return `${code} ${message.replace(/\n.*/s, '').replace(/\d+ beans/, 'beans')}`;
}
