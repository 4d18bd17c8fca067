export { StandInServers, type Servers } from './servers.js';
export { StandInSettings } from './settings.js';
export { supplyStandIns } from './supply.js';
