// Text goes on after a URL, in JSON, HTML or a sentence. None of that may be taken for a part of its password.

/** Up to the colon. A host that is followed by one of these signs, or by another parameter, has no user. */
const USER = String.raw`(?<!file):\/\/(?!git@)(?:(?!&[\w-]+=)[^\s:/?#[\]"'\x60<>\\,;|(){}]){0,512}:`;

/** Digits that end the host are a port. */
const PORT = String.raw`\d+[\s/?#"'\x60,;\\)<>\]}|]`;

/** Where a string of JSON ends, also of JSON within JSON, or an element of HTML, or another URL begins. */
const END_OF_URL = String.raw`\\{0,7}["'](?:[,:}\]>]|\\[nr])|<\/|:\/\/`;

/** It may hold `/` and `@`. The tag before an image's digest is none. */
const BEFORE_HOST = String.raw`(${USER})(?!${PORT})((?:(?!${END_OF_URL})[^\s@]){1,4096}(?:@[^\s/?#"',@]*(?=@))*)(?=@(?!sha\d+:))`;

/** In a query or a connection string, a token or a signature counts too. */
const IN_QUERY = String.raw`((?<![^\s?&;"'])(?:password|pwd)=(?!true\b|false\b|\/)|[?&;](?:password|(?:access_)?token|api_?key|sig)=)((?:(?!\\{1,7}["'nr]|<\/)[^\s&;"']){1,8192})`;

const URL_PASSWORD = new RegExp(`${BEFORE_HOST}|${IN_QUERY}`, 'gi');

/** Most texts have neither sign, and spare a start the compiling of that expression. */
const mayHaveOne = (text: string): boolean => text.includes('@') || text.includes('=');

export function urlPasswordsIn(text: string): string[] {
  if (!mayHaveOne(text)) return [];
  return Array.from(text.matchAll(URL_PASSWORD), ([, , beforeHost, , inQuery]) => beforeHost ?? inQuery ?? '');
}

export function replaceUrlPasswords(text: string, mask: string): string {
  return mayHaveOne(text) ? text.replace(URL_PASSWORD, `$1$3${mask}`) : text;
}
