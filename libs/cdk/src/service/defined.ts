/** Props without those that are `undefined`, which would otherwise take the place of a default. */
export function defined<T extends object>(props: T | undefined): Partial<T> {
  return Object.fromEntries(Object.entries(props ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
}
