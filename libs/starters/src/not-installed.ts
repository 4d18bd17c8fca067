/**
 * For the `.catch()` of a starter's `import()`. Catching there also tells a bundler that the package may be absent,
 * so that one starter's library is not needed to bundle another.
 */
export function notInstalled(cause: NodeJS.ErrnoException): never {
  if (!cause.code?.endsWith('MODULE_NOT_FOUND')) throw cause;
  throw new Error("A starter's library is missing. Add it to your dependencies", { cause });
}
