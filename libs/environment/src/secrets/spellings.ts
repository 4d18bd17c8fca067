/** A text and its lines, as they are written plainly, in a URL, and in JSON or by `inspect`, once or twice over. */
export function spellingsOf(text: string): string[] {
  const { password, search } = Object.assign(new URL('http://host'), { password: text, search: text });
  const form = String(new URLSearchParams({ '': text })).slice(1);
  // A lone surrogate would make these throw.
  const escaped = [encodeURI, encodeURIComponent].map((encode) => encode(String(Buffer.from(text))));
  const plain = [text, ...text.split('\n').map((line) => line.trim())];
  return [...plain.flatMap(withEscaped).flatMap(withEscaped), password, search.slice(1), form, ...escaped];
}

function withEscaped(text: string): string[] {
  const json = JSON.stringify(text).slice(1, -1);
  const inspected = json.replaceAll('\\"', '"');
  return [text, json, inspected, inspected.replaceAll("'", "\\'")];
}
