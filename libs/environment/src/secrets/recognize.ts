// Two questions are asked of a setting. Whether a report shows its value may err towards hiding, as that costs
// nothing. Whether its text is replaced wherever it turns up may not, as that would garble other people's messages.
import { kebabCase } from '../keys.js';
import type { Setting } from '../sources/layer.js';

const SOUNDS_SECRET = /pass(w|ph|$)|pwd|secret|token|credential|authorization$|keys?(\W\d+\W?)?$/;

/** It ends in such a word, with at most a number after that, or lies under `secrets` or the like. */
const NAMES_A_SECRET =
  /(\bpass|.pwd|(?<!max-)token|(pass(wo?r?d|phrase)|secret|credential|(api|access|secret|private|signing|cryption|master)-?key)s?)\W*v?\d*\W?$|(secret|password|api-key)s\./;

/** What a database secret holds beside its password, and what is often said about a secret or stored with one. */
const NAMES_NO_SECRET =
  /(host|\bport|user|name|database|\bdb|schema|engine|region|\barn|identifier|level|\benv|mode|active|timeout|algorithm|header|path|file)$/;

/** One word with a digit or a sign in it, and no URL. */
const LOOKS_LIKE_PASSWORD = /^(?=.*[\W\d])(?!.*:\/\/)\w\S{6,}$/;
const LOOKS_GENERATED = /^(?=(\D*\d){3})[\w+/=-]{20,}$/;

export function soundsSecret(key: string): boolean {
  return SOUNDS_SECRET.test(kebabCase(key));
}

/** Whether a setting that nobody has marked is a secret all the same. `text` has its placeholders filled. */
export function seemsSecret({ key, secret }: Setting, text: string): boolean {
  const words = kebabCase(key);
  if (NAMES_A_SECRET.test(words)) return true;
  if (NAMES_NO_SECRET.test(words) && !(secret && words.includes('passw'))) return false;
  // A key that ends in `key` is as often that of a table or a cache.
  return (
    secret ||
    (soundsSecret(key) && (/pass|secret|token|cred/.test(words) ? LOOKS_LIKE_PASSWORD : LOOKS_GENERATED).test(text))
  );
}
