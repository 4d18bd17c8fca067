import { homedir } from 'node:os';
import { join } from 'node:path';

const { BEANBOOT_CI_CACHE, XDG_CACHE_HOME = join(homedir(), '.cache') } = process.env;

/** Where the slow tests and the benchmarks keep what they install, from one run to the next. */
export const CACHE = BEANBOOT_CI_CACHE ?? join(XDG_CACHE_HOME, 'beanboot-ci');
