export type { HttpEvent, HttpReply } from './adapter/events.js';
export { httpAutoConfiguration } from './auto.js';
export { httpHandler } from './http-handler.js';
export { HttpAdapter, HttpApp, HttpServer, Route, type HttpBindings } from './types.js';
