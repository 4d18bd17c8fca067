// Two questions are asked of a setting. Whether a report shows its value may err towards hiding, as that costs
// nothing. Whether its text is replaced wherever it turns up may not, as that would garble other people's messages.
import { kebabCase } from '../keys.js';
import type { Setting } from '../sources/layer.js';

const SOUNDS_SECRET = /pass(w|ph|$)|pwd|secret|token|credential|keys?(\W\d+\W?)?$/;

/** It ends in such a word, with at most a number or a version after that, or lies under `secrets` or the like. */
const NAMES_A_SECRET =
  /(\bpass|.pwd|token|(pass(wo?r?d|phrase)|secret|credential|(api|access|secret|private|signing|cryption|master)-?key)s?)(\W+v?\d+\W?)?$|(secret|credential|password)s\./;

/** What a database secret holds beside its password. */
const NAMES_NO_SECRET = /(host|\bport|user|name|database|engine|region|\barn|identifier)$/;

/** Ten letters and digits in a row, with some of each. */
const LOOKS_GENERATED = /(?=[a-z]{0,9}\d)(?=\d{0,9}[a-z])[a-z\d]{10}/i;

export function soundsSecret(key: string): boolean {
  return SOUNDS_SECRET.test(kebabCase(key));
}

/** Whether a setting that nobody has marked is a secret all the same. `text` has its placeholders filled. */
export function seemsSecret({ key, secret }: Pick<Setting, 'key' | 'secret'>, text: string): boolean {
  const words = kebabCase(key);
  if (NAMES_NO_SECRET.test(words)) return false;
  return secret || NAMES_A_SECRET.test(words) || (soundsSecret(key) && LOOKS_GENERATED.test(text));
}
