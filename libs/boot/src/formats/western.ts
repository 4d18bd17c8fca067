// No code page says which it is. But read as Windows-1252, Cyrillic and East Asian text comes out as runs of accented
// letters and signs that no Western language writes. So this strikes out what those do write, and sees if any is left.

const LOWER = 'à-öø-ÿšžœß';
const UPPER = 'À-ÖØ-ÞŠŽŒŸ';
const LETTER = `[A-Za-z${LOWER}${UPPER}]`;

const QUOTED = /[“„]([^“”„\n]*)[”“]|«([^«»\n]*)»|»([^«»\n]*)«|[‘‚]([^‘’‚\n]*)[’‘]/g;

/** Signs, each where it belongs. */
const SIGNS = [
  /(?<![^\0-\x7f])[€£¥¢§±×÷¼½¾•·†‰©¬¶](?![^\0-\x7f\xa0]|[a-z]{2})/,
  /(?<![^\0-\x7f])°(?![^\0-\x7f])|(?<![^\0-\x7f])µ(?=[a-z])|(?<=[\da-z.])[ºª¹²³](?![^\0-\x7f]|[a-z]{2})/i,
  new RegExp(`(?<!${LETTER})[¿¡©](?=[A-Za-z]|[${LOWER}${UPPER}][A-Za-z])`),
  new RegExp(
    `(?<=^|[\\0-\\x7f]|[a-z][${LOWER}])[’´–—…®™”\\xa0\\xad](?=$|[\\0-\\x7f€£]|[${LOWER}${UPPER}][A-Za-z]|à\\s)`,
  ),
];

/** Shift JIS begins a character with what reads as one of these signs, and may end it with ASCII. */
const SIGN_BEFORE_TEXT = new RegExp(`((?<!${LETTER})[–—…™”]|(?<!${LETTER}|\\d)’|[•†‰])[@-~]`);

/** Accented letters that stand side by side in some language. In lower case, most that have a plain letter near do. */
const CAPITAL_PAIRS = /Ç[ÃÕÁÉÓ]|[ÄÖ]{2}|ÉÉ|[ÖÜÄ]ß|Ñ[ÁÉÍÓÚ]|[ÁÉÍÓÚ][ÑÐ]|\B[ÄÅÆÖØÞ][äåæöøðþáíóúý]/g;
const WORD = new RegExp(`${LETTER}+`, 'g');
const ACCENTED_WORD = /^([àèéóáíåöø]|þ[áúóæ]ð?|ça|çà|où|[äöüß]{3,})$/i;
const TOO_MANY = new RegExp(`[${UPPER}][${UPPER}${LOWER}]|[${LOWER}][${UPPER}]|[a-z][${UPPER}]|[${LOWER}]{4}`);

const SURELY_WESTERN = /[A-Za-z][à-öø-ÿß]{1,2}(?=[a-z])/g;

/** The letters that some languages add to the alphabet. People list them, say as those that a name may have. */
const ALPHABETS = ['äöüß', 'åäöæøé', 'áéíóúüñ', 'áéíóúýðþæö', 'àèéìòù', 'éèêë', 'àâäáãå'];

/** These have so many that a short word in Cyrillic would fit. */
const LONG_ALPHABETS = ['àâäçéèêëîïôöùûüÿœæ', 'áàâãçéêíóôõúü'];

/** A class of a regular expression that has the plain letters, and more. */
const LETTER_CLASS = /\[[^[\]\n]*(?:a-z|A-Z|\\w)[^[\]\n]*\]/g;

const CURRENCIES = /[£¥¢]*[€$][€$£¥¢]+|[£¥¢]+[€$]/g;

/** Whether a text that was decoded as Windows-1252 reads as a Western language. */
export function looksWestern(text: string): boolean {
  let rest = text
    .replace(QUOTED, (quoted) => ` ${quoted.slice(1, -1)} `)
    .replace(LETTER_CLASS, (letters) => letters.replace(new RegExp(LETTER, 'g'), ''))
    .replace(CURRENCIES, ' ');
  if (SIGN_BEFORE_TEXT.test(rest)) return false;
  for (const sign of SIGNS) rest = rest.replace(new RegExp(sign, `${sign.flags}g`), ' ');
  const odd = rest.replace(WORD, (word) => (isWestern(word) ? '' : word)).match(/[^\0-\x7f]+/g) ?? [];
  // A password or a list of letters may be odd in a file that is plainly Western.
  return odd.length <= (text.match(SURELY_WESTERN) ?? []).length;
}

function isWestern(word: string): boolean {
  if (isListOfLetters(word.replace(/^[a-z]{26,}|[a-z]{26,}$/gi, ''))) return true;
  if (!/[a-z]/i.test(word)) return ACCENTED_WORD.test(word);
  return !TOO_MANY.test(word.replace(CAPITAL_PAIRS, 'A'));
}

function isListOfLetters(word: string): boolean {
  const letters = new Set(word.toLowerCase());
  const isOf = (alphabet: string): boolean => [...letters].every((it) => alphabet.includes(it));
  if (new Set(word).size < word.length) return false;
  return (letters.size >= 3 && ALPHABETS.some(isOf)) || (letters.size >= 7 && LONG_ALPHABETS.some(isOf));
}
