import { nodeUtil } from '../node-util.js';
import type { Setting } from '../sources/layer.js';
import { Finder } from './finder.js';
import { seemsSecret, soundsSecret } from './recognize.js';
import { spellingsOf } from './spellings.js';
import { replaceUrlPasswords, urlPasswordsIn } from './url-passwords.js';

export const MASK = '******';

/** Masking these would garble more than it hides. */
const TOO_COMMON = /^\s*(.{0,3}|true|false|null|enabled)\s*$/is;

/** The secrets of a context and its relatives. All that beanboot prints, logs or throws passes through `mask`. */
export class Secrets {
  /** The settings that a `.secret()` covers. */
  readonly marked = new Set<Setting>();
  /** Values of a secret source that it knows to be no secrets. */
  readonly ordinary = new Set<string>();
  private readonly texts = new Set<string>();
  /** Those whose spellings the finder lacks. They are worked out when first needed. */
  private readonly pending: string[] = [];
  private readonly finder = new Finder();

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
    for (const password of urlPasswordsIn(text)) {
      this.add(password);
      this.add(process.getBuiltinModule('querystring').unescape(password));
    }
    const isSecret = this.covers(setting, text);
    if (isSecret) this.add(text);
    return isSecret;
  }

  add(text: string): void {
    if (!this.texts.has(text) && isTelling(text)) this.pending.push(text);
    this.texts.add(text);
  }

  /** Replaces each known secret, however it is escaped, and the password of any URL. */
  mask(text: string): string {
    while (this.pending.length) {
      for (const spelling of new Set(spellingsOf(this.pending.pop() ?? '')))
        if (isTelling(spelling)) this.finder.add(spelling);
    }
    let masked = '';
    let next = 0;
    for (const [start, end] of this.finder.rangesIn(text)) {
      masked += text.slice(next, start) + MASK;
      next = end;
    }
    return replaceUrlPasswords(masked + text.slice(next), MASK);
  }

  /** Masks a text or a number, which then becomes a text. Anything else is left as it is. */
  maskScalar(value: unknown): unknown {
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return value;
    const text = this.mask(String(value));
    return text === String(value) ? value : text;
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
