// Makes the types and auto-configurations of beanboot's own starters, which a program may meet in both module formats.
import { token, type AutoConfigurationBuilder, type Token } from 'beanboot';
import { sharedAutoConfiguration, sharedToken } from 'beanboot/starter-kit';

const PACKAGE = 'beanboot';

export function ownAutoConfiguration(name: string): AutoConfigurationBuilder {
  return sharedAutoConfiguration(PACKAGE, name);
}

/** A type that the application provides. */
export function ownToken<T>(type: Token<T>): Token<T> {
  return sharedToken(PACKAGE, type);
}

/** A type that a starter provides. `providedBy` is what the error about a missing bean says to import. */
export function starterType<T>(name: string, providedBy: string): Token<T> {
  const ifMissing = `Its starter is not imported. Import ${providedBy}, or use createApplication() with beanboot as a dependency.`;
  return sharedToken(PACKAGE, token<T>(name), ifMissing);
}
