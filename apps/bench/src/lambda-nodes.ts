import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const INSTALLER = fileURLToPath(new URL('../../../tools/lambda-node.mjs', import.meta.url));

/** The Node of one of Lambda's runtimes, which CI uses too. */
export function lambdaNode(version: number): string {
  return execFileSync(process.execPath, [INSTALLER, String(version)], { encoding: 'utf8' }).trim();
}
