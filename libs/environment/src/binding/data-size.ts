export type DataUnit = 'B' | 'KB' | 'MB' | 'GB' | 'TB';

/** Whole bytes from `512`, `7K`, `1.5 MB` or `7KiB`. Every unit is a power of 1024. */
export function toDataSize(text: string, bareUnit: DataUnit): number | undefined {
  const match = /^([+-]?(?:\d+(?:\.\d+)?|\.\d+))\s*(b|[kmgt](?:i?b)?)?$/i.exec(text.trim());
  if (!match) return;
  const [, amount, unit = bareUnit] = match;
  const bytes = Math.round(Number(amount) * 1024 ** 'BKMGT'.indexOf(unit.charAt(0).toUpperCase()));
  if (Number.isSafeInteger(bytes)) return bytes;
}
