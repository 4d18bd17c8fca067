import { UNKNOWN } from '#environment';

/** Gives planning a text for each value that only a deployment knows, and makes placeholders of those again. */
export class Markers {
  readonly #placeholders = new Map<string, string>();

  /** A source tells an ARN from a name by how it begins. */
  for(placeholder: string, isArn = false): string {
    const known = [...this.#placeholders].find(([, it]) => it === `\${${placeholder}}`)?.[0];
    const marker = known ?? `${isArn ? 'arn:' : ''}${UNKNOWN}-${this.#placeholders.size}-x`;
    this.#placeholders.set(marker, `\${${placeholder}}`);
    return marker;
  }

  /** It gives `undefined` if the text has an unknown part that no placeholder stands for. */
  restore(text: string): string | undefined {
    let restored = text;
    for (const [marker, placeholder] of this.#placeholders) restored = restored.replaceAll(marker, () => placeholder);
    return restored.includes(UNKNOWN) ? undefined : restored;
  }
}
