export { configFile } from './config/config-file.js';
export { configFiles, type ConfigFilesOptions } from './config/config-files.js';
export { createApplication, type ApplicationOptions } from './create-application.js';
export type { ScanOptions } from './disk/disk.js';
export { definitionsFrom } from './modules/definitions-from.js';
export { scan } from './modules/scan.js';
