import { execFileSync, spawnSync } from 'node:child_process';

export const hasMicromamba = () => !spawnSync('micromamba', ['--version']).error;

/** Installs packages of conda-forge into a folder. */
export function installFromConda(folder, packages) {
  const from = ['--override-channels', '--channel', 'conda-forge'];
  execFileSync('micromamba', ['create', '--yes', '--quiet', '--prefix', folder, ...from, ...packages], {
    stdio: ['ignore', process.stderr, 'inherit'],
  });
}
