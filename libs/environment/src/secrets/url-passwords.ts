// Text goes on after a URL, in JSON, HTML or a sentence. None of that may be taken for a part of its password.

/** Up to the colon. A host that is followed by any of these signs has no user. */
const USER = String.raw`:\/\/[^\s:/?#[\]"'\x60<>\\,;&|(){}]*:`;

/** Digits that end the host are a port. */
const PORT = String.raw`\d+[\s/?#"'\x60,;\\)<>\]}|]`;

/** Where a string of JSON ends, also of JSON within JSON, or an element of HTML, or another URL begins. */
const END_OF_URL = String.raw`\\*["'](?:[,:}\]>]|\\[nr])|<\/|:\/\/`;

/** It may hold `/` and `@`. */
const BEFORE_HOST = String.raw`(${USER})(?!${PORT})((?:(?!${END_OF_URL})[^\s@]){1,4096}(?:@[^\s/?#"',@]*(?=@))*)(?=@)`;

/** In a query or a connection string, a token or a signature counts too. */
const IN_QUERY = String.raw`([?&;](?:password|(?:access_)?token|api_?key|sig)=)((?:(?!\\+["'nr]|<\/)[^\s&;"']){1,8192})`;

const URL_PASSWORD = new RegExp(`${BEFORE_HOST}|${IN_QUERY}`, 'gi');

export function urlPasswordsIn(text: string): string[] {
  return Array.from(text.matchAll(URL_PASSWORD), ([, , beforeHost, , inQuery]) => beforeHost ?? inQuery ?? '');
}

export function replaceUrlPasswords(text: string, mask: string): string {
  return text.replace(URL_PASSWORD, `$1$3${mask}`);
}
