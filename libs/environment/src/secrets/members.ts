import { objectLayer, parseJsonObject } from '../sources/objects.js';
import type { Secrets } from './secrets.js';

/** Whoever takes a secret that is JSON goes on to parse it, so the secrets among its members must be known too. */
export function learnMembersOf(text: string, secrets: Secrets): void {
  if (!text.trimStart().startsWith('{')) return;
  try {
    for (const setting of objectLayer(parseJsonObject(text, ''), '').settings) secrets.learn(setting);
  } catch {
    // It is no JSON.
  }
}
