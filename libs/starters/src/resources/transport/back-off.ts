import { unlessAborted } from '../unit-signal.js';

const MAX_WAIT_MS = 20_000;

/** How much longer than its own choice a caller waits if AWS asks it to. */
const MAX_ASKED_MS = 5000;

export interface Wait {
  readonly base: number;
  /** How many there have been. */
  readonly retries: number;
  readonly asked?: number;
}

/** Waits a random part of a span that doubles with each retry. */
export async function backOff({ base, retries, asked = 0 }: Wait, signal: AbortSignal | undefined): Promise<void> {
  const own = Math.random() * Math.min(MAX_WAIT_MS, base * 2 ** retries);
  const wait = Math.min(Math.max(own, asked), own + MAX_ASKED_MS);
  let timer: NodeJS.Timeout | undefined;
  try {
    await unlessAborted(new Promise((resolve) => (timer = setTimeout(resolve, wait))), signal);
  } finally {
    clearTimeout(timer);
  }
}
