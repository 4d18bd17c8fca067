/** What `httpHandler` puts on its handlers, so that `beanboot dev` can tell which export to serve. */
export const SERVES_HTTP: unique symbol = /* @__PURE__ */ Symbol.for('beanboot.serves http');
