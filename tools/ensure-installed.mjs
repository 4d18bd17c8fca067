// Lets `npm start`, `npm test` and `npm run bench` work in a fresh clone, and after the lockfile has changed.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes the two within moments of each other, in either order.
if (changed('node_modules/.package-lock.json') + 2000 < changed('package-lock.json')) {
  execSync('npm ci --include=dev', { stdio: 'inherit' });
}
