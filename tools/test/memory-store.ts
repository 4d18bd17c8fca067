/** An idempotency store in memory. `done` has the reply for each key that is recorded. */
export function memoryStore() {
  const [taken, done] = [new Set(), new Map()];
  async function claim({ value }) {
    const key = JSON.stringify(value[1]);
    if (done.has(key)) return { isDone: true, reply: done.get(key) };
    if (taken.has(key)) throw new Error('The key is taken');
    taken.add(key);
    return {
      isDone: false,
      record: async (reply) => void (taken.delete(key), done.set(key, reply)),
      release: async () => void taken.delete(key),
    };
  }
  return { claim, taken, done };
}
