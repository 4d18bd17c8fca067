import { anyOf, CurrentContext, onProperty, optional, type Condition, type Token } from 'beanboot';
import { derivedType, Tracing } from 'beanboot/starter-kit';
import { TransportSettings } from '../../aws/service-settings.js';
import { AwsSettings, warnOfOverruledRegion } from '../../aws/settings.js';
import { UnitSignal } from '../unit-signal.js';
import { closingWhenIdle } from './closing.js';
import { LightTransport } from './light.js';
import { TransportRehearsal } from './rehearsal.js';
import { SdkTransport } from './sdk.js';
import type { Send, Service, Transport } from './service.js';

/** Calls AWS about one resource, and gives up with the caller's unit of work. */
export interface Client {
  call<Output = object>(operation: string, input: object): Promise<Output>;
  readonly signal: UnitSignal;
}

/** Makes the bean of the resource at an address. Only the SDK has to be waited for. */
export type Connect = <Bean>(address: string, make: (client: Client) => Bean) => Bean | Promise<Bean>;

const Transport: Token<Transport> = /* @__PURE__ */ (() =>
  derivedType(
    'transport',
    [TransportSettings, AwsSettings, optional(Tracing), TransportRehearsal],
    ({ transport, connectEarly }, shared, tracing): Transport =>
      closingWhenIdle(
        transport === 'sdk'
          ? new SdkTransport(shared, tracing)
          : new LightTransport({ ...shared, connectEarly }, tracing),
      ),
    { scope: 'singleton', dispose: (transport) => transport.close() },
  ))();

/** `hasSdk` says whether the service's SDK client is installed. */
export function clientsOf(service: Service, hasSdk: Condition): Token<Connect> {
  return derivedType(
    `${service.id} client`,
    [Transport, service.settings, UnitSignal, CurrentContext],
    (transport, settings, signal, { environment }): Connect => {
      if (!settings.region) warnOfOverruledRegion(environment);
      return (address, make) => {
        const clientOn = (send: Send): Client => ({
          call: (operation, input) => send(operation, input, signal()) as Promise<never>,
          signal,
        });
        const way = transport.to({ service, address, settings });
        return typeof way === 'function' ? make(clientOn(way)) : way.then((send) => make(clientOn(send)));
      };
    },
    {
      scope: 'singleton',
      requires: anyOf(hasSdk, onProperty('aws.transport', { havingValue: 'light', matchIfMissing: true })),
    },
  );
}
