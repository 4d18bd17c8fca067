import { App, CfnOutput, Stack } from 'aws-cdk-lib';
import { BeanbootFunction } from 'beanboot/cdk';

const stack = new Stack(new App(), '{{stack}}');

const api = new BeanbootFunction(stack, 'Api', { entry: 'src/handlers.ts', handler: 'http', memorySize: 512 });

// The URL asks for IAM credentials. To open it to anyone, give it { authType: FunctionUrlAuthType.NONE }.
new CfnOutput(stack, 'Url', { value: api.addFunctionUrl().url });
