export type { HttpEvent, HttpReply } from './adapter/events.js';
export { httpAutoConfiguration } from './auto.js';
export { httpHandler, type HttpOptions } from './http-handler.js';
export { routes, type RouteGroup } from './routes.js';
export { signedIn } from './signed-in.js';
export { HttpAdapter, HttpApp, HttpServer, Route, type HttpBindings } from './types.js';
