import type { Send, Transport } from './service.js';

/** Puts off closing until no call is under way. One that was cut off would be sent again, though AWS may have had it. */
export function closingWhenIdle(transport: Transport): Transport {
  let running = 0;
  let isClosed = false;
  const closeIfDue = (): void => void (isClosed && !running && transport.close());

  const counted =
    (send: Send): Send =>
    (...args) => {
      running++;
      return send(...args).finally(() => {
        running--;
        closeIfDue();
      });
    };
  return {
    to(target) {
      const way = transport.to(target);
      return typeof way === 'function' ? counted(way) : way.then(counted);
    },
    close() {
      isClosed = true;
      closeIfDue();
    },
  };
}
