import { createRequire } from 'node:module';
import { dirname } from 'node:path';

/** The folder of the beanboot that is running, whether that is a checkout or an installed package. */
export const OWN_FOLDER: string = dirname(createRequire(import.meta.url).resolve('beanboot/package.json'));
