/** The wording of reports and wiring faults, which a healthy start never loads. */
export async function loadDiagnostics(): Promise<(typeof import('#diagnostics'))['default']> {
  return (await import('#diagnostics')).default;
}
