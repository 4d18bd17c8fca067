import { prop, properties, token } from 'beanboot';

/** Read from application.yaml. The variable GREETING_AUDIENCE beats that. */
export const GreetingSettings = properties('greeting', {
  audience: prop.string().describe('Whom the service greets'),
});

/** An interface or a function type is gone at run time, so a token stands for it. */
export const Greeter = token<(name: string) => string>('greeter');
