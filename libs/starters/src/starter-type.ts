import { builtIn, type Token } from '#conditions';

/**
 * Makes a type that one of beanboot's own starters provides. It knows the name under which that starter's
 * auto-configuration is exported, so that the error about a missing bean can say what to import.
 */
export function starterType<T>(name: string, providedBy: string): Token<T> {
  const ifMissing = `Its starter is not imported. Import ${providedBy}, or use createApplication() with beanboot as a dependency.`;
  return builtIn({ name, ifMissing } as unknown as Token<T>);
}
