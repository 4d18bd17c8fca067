// What the esbuild plugin and the command need of boot.
export { readFile } from './config/config-file.js';
export { ConfigTree, IMPORT, searchOf } from './config/config-tree.js';
export { fixedLayer } from './config/fixed.js';
export { layerOf } from './config/layers.js';
export { parseLocation } from './config/location.js';
export type { EmbeddedFiles } from './bundled-disk.js';
export type { Fixed, ScanOptions } from './disk/disk.js';
export { decode } from './formats/decode.js';
export { formatOf, type Document } from './formats/document.js';
export { entriesOf, modulesOf } from './modules/definitions-format.js';
export { listModules } from './disk/list-modules.js';
export { nameOf } from './paths.js';
export { commonJsTwinOf, loadStarter } from './starters/discover.js';
export { findStarters, type StarterModule } from './starters/find-starters.js';
export type { Outcome, Pruned } from './starters/stub.js';
export { foldersUpFrom, packageFolderOf, tsconfigFor } from './starters/workspace.js';
export { GUARDS } from './config/guards.js';
