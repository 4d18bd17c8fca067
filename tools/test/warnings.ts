import { onTestFinished, vi } from 'vitest';

/** Keeps `console.warn` quiet until the test ends, and gives a function for what it was given. */
export function warnings() {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  return () => warn.mock.calls.map(([text]) => text);
}
