import { execFileSync } from 'node:child_process';

export default function buildFirst() {
  execFileSync(process.execPath, ['tools/build.mjs'], { stdio: 'inherit' });
}
