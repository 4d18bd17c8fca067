/** No real program takes more than a few rounds. */
const MAX_ROUNDS = 100;

/**
 * Searches for what to hold back. A stage first lets everything take effect, as its verdict may rest on that. What is
 * then skipped is held back and the stage is run again, until exactly that is held back which is skipped.
 */
export class HeldBack {
  /** What the next round is to hold back. */
  ids: ReadonlySet<string> = new Set();
  private readonly tried = new Set(['']);

  /**
   * Moves on, given what was held back and should not have been, or the reverse. It changes all of those at once, or
   * failing that one, the last first. It gives false when every such step has been tried, so that no answer holds.
   */
  correct(wrong: readonly string[]): boolean {
    if (this.tried.size > MAX_ROUNDS) return false;
    for (const changes of [wrong, ...wrong.toReversed().map((id) => [id])]) {
      const next = new Set(this.ids);
      for (const id of changes) if (!next.delete(id)) next.add(id);
      const signature = [...next].sort().join('\n');
      if (this.tried.has(signature)) continue;
      this.tried.add(signature);
      this.ids = next;
      return true;
    }
    return false;
  }
}
