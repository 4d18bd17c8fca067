// DynamoDB's numbers are decimal, with 38 digits. JavaScript's are binary, with about 16.

/** A number as `digits` × 10 ^ `exponent`, without zeros at either end. Zero has no digits. */
export interface Decimal {
  readonly sign: '' | '-';
  readonly digits: string;
  readonly exponent: number;
}

export function decimalOf(text: string): Decimal | undefined {
  const [, sign, whole = '', fraction = '', power = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,9}))?$/i.exec(text) ?? [];
  const all = whole + fraction;
  if (!all) return;
  let end = all.length;
  while (all[end - 1] === '0') end--;
  const digits = all.slice(0, end).replace(/^0+/, '');
  if (!digits) return { sign: '', digits, exponent: 0 };
  return { sign: sign === '-' ? '-' : '', digits, exponent: Number(power) + whole.length - end };
}

export function isStorable({ digits, exponent }: Decimal): boolean {
  const magnitude = digits.length + exponent - 1;
  return !digits || (digits.length <= 38 && magnitude >= -130 && magnitude < 126);
}

/** One spelling for all those of a number. */
export function canonical(text: string): string {
  const { sign, digits, exponent } = decimalOf(text) ?? {};
  return `${sign}${digits}e${exponent}`;
}

/** A whole number that every storable one is ordered by. */
export function rankOf(text: string): bigint {
  const { sign = '', digits = '', exponent = 0 } = decimalOf(text) ?? {};
  return BigInt(sign + (digits || '0')) * 10n ** BigInt(Math.max(0, exponent + 170));
}

/** A `number` if that holds it exactly, a `bigint` if it is whole, and otherwise an object that keeps its digits. */
export function readNumber(text: string): unknown {
  const number = Number(text);
  const isInRange = Math.abs(number) <= Number.MAX_SAFE_INTEGER;
  if (isInRange && (String(number) === text || canonical(String(number)) === canonical(text))) return number;
  const { sign = '', digits = '', exponent = -1 } = decimalOf(text) ?? {};
  return exponent >= 0 ? BigInt(sign + digits) * 10n ** BigInt(exponent) : new LongFraction(text);
}

/** It serves as the nearest `number` in sums, and is printed and written back with all its digits. */
class LongFraction extends Number {
  constructor(private readonly digits: string) {
    super(digits);
  }

  override toString(): string {
    return this.digits;
  }

  /** It stays a number there. Node 20 cannot give that all its digits. */
  toJSON(): unknown {
    return Reflect.get(JSON, 'rawJSON')?.(this.digits) ?? this.valueOf();
  }

  /** As the SDK's `NumberValue` has it. */
  toAttributeValue(): { readonly N: string } {
    return { N: this.digits };
  }
}
