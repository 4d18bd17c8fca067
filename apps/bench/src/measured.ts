/** A figure that the run was to measure. A hole must stop the run, and never pass for a result. */
export function measured<T>(value: T | undefined): T {
  if (value === undefined) throw new Error('A figure is missing from this run.');
  return value;
}
