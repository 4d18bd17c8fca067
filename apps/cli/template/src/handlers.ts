import { httpHandler } from 'beanboot/starters/http';
import { createService } from './context.js';

const context = createService();

export const http = httpHandler(context);

// A start that fails is to fail Lambda's init, and not the first request.
await http.ready;
