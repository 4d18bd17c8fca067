// Each converter takes trimmed or untrimmed text, and gives `undefined` for text that it cannot read.

export function toBoolean(text: string): boolean | undefined {
  const word = text.trim();
  if (/^(true|on|yes|1)$/i.test(word)) return true;
  if (/^(false|off|no|0)$/i.test(word)) return false;
}

/** `100.0` is whole. `1.000` is refused, as much of the world means a thousand by it. */
export function toInteger(text: string): number | undefined {
  if (/^[+-]?(\d+(\.(?!000$)0+)?|0x[\da-f]+)$/i.test(text.trim()) && Number.isSafeInteger(+text)) return +text;
}

export function toNumber(text: string): number | undefined {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) && Number.isFinite(+text)) return +text;
}

/** `localhost:8080` parses as a URL with the scheme `localhost`, so the slashes are required. */
export function toUrl(text: string): string | undefined {
  const url = text.trim();
  if (/^[a-z][a-z\d+.-]*:\/\//i.test(url) && URL.canParse(url)) return url;
}

/** The exact choice, else the one with the same letters and digits. `true` and `false` also find `on` and `off`. */
export function toChoice<T extends string>(text: string, choices: readonly T[]): T | undefined {
  const squash = (name: string): string => name.toLowerCase().replace(/[^\da-z\x80-\uffff]/g, '');
  const like = (name: string): T | undefined => choices.find((choice) => squash(choice) === name);
  const word = squash(text);
  return (
    choices.find((choice) => choice === text.trim()) ??
    (word ? like(word) : undefined) ??
    (word === 'true' ? like('on') : word === 'false' ? like('off') : undefined)
  );
}
