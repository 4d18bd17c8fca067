import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Packing builds dist too. */
export default function packFirst(project) {
  const folder = mkdtempSync(join(tmpdir(), 'beanboot-test-'));
  execFileSync('npm', ['pack', '--silent', '--pack-destination', folder]);
  project.provide('tarball', join(folder, readdirSync(folder)[0]));
  return () => rmSync(folder, { recursive: true });
}
