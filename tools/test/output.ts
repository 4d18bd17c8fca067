import { onTestFinished, vi } from 'vitest';

/** Keeps what is written to standard output and error during a test. Gives a function for its lines of JSON. */
export function jsonOutput() {
  const written = [];
  for (const stream of [process.stdout, process.stderr]) {
    const spy = vi.spyOn(stream, 'write').mockImplementation((text) => written.push(String(text)) > 0);
    onTestFinished(() => spy.mockRestore());
  }
  return () => written.map((line) => JSON.parse(line));
}
