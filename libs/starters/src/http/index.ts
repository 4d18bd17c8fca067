export { httpAutoConfiguration } from './auto.js';
export { httpHandler, type HttpEvent, type HttpReply } from './http-handler.js';
export { HttpAdapter, HttpApp, HttpServer, Route } from './types.js';
