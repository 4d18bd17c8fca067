import { decimalOf } from './numbers.js';
import type { Binary, Value, Values } from './values.js';

export const MAX_ITEM_BYTES = 400 * 1024;

/** By DynamoDB's rules. Where those are rough, this errs low, so that nothing is refused that would have passed. */
export function sizeOf(values: Values): number {
  return sum(Object.entries(values), ([name, value]) => Buffer.byteLength(name) + sizeOfValue(value));
}

export function sizeOfValue({ S, N, B, L, M, SS, NS, BS }: Value): number {
  if (S !== undefined) return Buffer.byteLength(S);
  if (N !== undefined) return sizeOfNumber(N);
  if (B !== undefined) return sizeOfBinary(B);
  if (L) return 3 + L.length + sum(L, sizeOfValue);
  if (M) return 3 + Object.keys(M).length + sizeOf(M);
  if (SS) return sum(SS, (text) => Buffer.byteLength(text));
  if (NS) return sum(NS, sizeOfNumber);
  return BS ? sum(BS, sizeOfBinary) : 1;
}

function sizeOfNumber(text: string): number {
  return 1 + Math.ceil((decimalOf(text)?.digits.length ?? 0) / 2);
}

function sizeOfBinary(binary: Binary): number {
  return typeof binary === 'string' ? Buffer.byteLength(binary, 'base64') : binary.length;
}

function sum<T>(list: readonly T[], measure: (element: T) => number): number {
  return list.reduce((total, element) => total + measure(element), 0);
}
