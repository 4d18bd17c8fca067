/** What a healthy start in production never loads: the wording of reports and wiring faults. */
export async function loadDiagnostics(): Promise<(typeof import('#diagnostics'))['default']> {
  return (await import('#diagnostics')).default;
}
