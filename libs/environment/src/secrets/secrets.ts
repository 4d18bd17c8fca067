import { nodeUtil } from '../node-util.js';
import type { Setting } from '../sources/layer.js';
import { seemsSecret, soundsSecret } from './recognize.js';
import { spellingsOf } from './spellings.js';

export const MASK = '******';

/**
 * A password before the host of a URL, where it may hold `/` and `@`, though digits that end the host are a port. Or one
 * in a query or a connection string, where a token or a signature counts too.
 */
const URL_PASSWORD =
  /(:\/\/[^\s:/?#[]*:)(?!\d+[\s/?#"',;])((?:(?!:\/\/)[^\s@])+(?:@[^\s/?#"',@]*(?=@))*)(?=@)|([?&;](?:password|(?:access_)?token|api_?key|sig)=)([^\s&;"']+)/gi;

/** A secret that could as well be a piece of a longer word or number. */
const SHORT_AND_PLAIN = /^([a-z]{1,8}|\d{1,8})$/;

/** Masking these would garble more than it hides. */
const TOO_COMMON = /^\s*(.{0,3}|true|false|null|enabled)\s*$/is;

/** The secrets of a context and its relatives. All that beanboot prints, logs or throws passes through `mask`. */
export class Secrets {
  /** The settings that a `.secret()` covers. */
  readonly marked = new Set<Setting>();
  /** Values of a secret source that it knows to be no secrets. */
  readonly ordinary = new Set<string>();
  private readonly texts = new Set<string>();
  /** Longest first. They are worked out when first needed. */
  private spellings: string[] | undefined;

  /** Whether a report leaves a setting's value out. */
  hides(setting: Setting): boolean {
    return setting.secret || this.marked.has(setting) || soundsSecret(setting.key);
  }

  /** Whether a setting is a secret, which is masked wherever it turns up. */
  covers(setting: Setting, text = setting.value): boolean {
    return this.marked.has(setting) || (!this.ordinary.has(text) && seemsSecret(setting, text));
  }

  /** Takes note of a setting's text if that is a secret, and says so. The password of a URL is one in any setting. */
  learn(setting: Setting, text = setting.value): boolean {
    for (const [, , inAuthority, , password = inAuthority ?? ''] of text.matchAll(URL_PASSWORD)) {
      this.add(password);
      this.add(process.getBuiltinModule('querystring').unescape(password));
    }
    const isSecret = this.covers(setting, text);
    if (isSecret) this.add(text);
    return isSecret;
  }

  add(text: string): void {
    if (!this.texts.has(text)) this.spellings = undefined;
    this.texts.add(text);
  }

  /** Replaces each known secret, however it is escaped, and the password of any URL. */
  mask(text: string): string {
    this.spellings ??= [...new Set([...this.texts].filter(isTelling).flatMap(spellingsOf))]
      .filter(isTelling)
      .sort((a, b) => b.length - a.length);
    for (const spelling of this.spellings) {
      // Such a secret counts only as a whole word, which may follow an escape such as `\n` or `%20`.
      const pattern = SHORT_AND_PLAIN.test(spelling) ? new RegExp(`(?<!(?<!\\\\|%.)\\w)${spelling}\\b`, 'g') : spelling;
      text = text.replaceAll(pattern, MASK);
    }
    return text.replace(URL_PASSWORD, `$1$3${MASK}`);
  }

  /** Whether logging a value could give a secret away. */
  showIn(value: unknown): boolean {
    const shown = nodeUtil().inspect(value, { depth: 20, maxArrayLength: null, maxStringLength: null });
    return this.mask(shown) !== shown;
  }
}

function isTelling(text: string): boolean {
  return !TOO_COMMON.test(text);
}
