export const MASK = '******';

/** Whether a value is marked as a secret or has a key that sounds like one. It errs towards hiding. */
export function isSecret({ key, secret }: { readonly key: string; readonly secret?: boolean }): boolean {
  return secret || /pass(w|ph|$)|pwd|secret|token|credential|keys?(\W\d+\W?)?$/i.test(key);
}

/** Masks the given secrets and the passwords of URLs. Masking one under four characters would only garble the text. */
export function redact(text: string, secrets: Iterable<string>): string {
  for (const secret of [...secrets].sort((a, b) => b.length - a.length)) {
    if (secret.length > 3) text = text.replaceAll(secret, MASK);
  }
  return text.replace(/(:\/\/[^\s:/]*:)[^\s/]+@/g, `$1${MASK}@`);
}
