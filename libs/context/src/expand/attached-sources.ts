import { BeanbootError, loadSources, type Layer, type LayeredEnvironment, type Source } from '#environment';
import type { Importable } from '../define/import.js';
import { Expansion } from './expansion.js';

/**
 * Expands imports so that every condition sees the sources that configurations attach, wherever those are
 * declared: an expansion that attached any is repeated with them in place, until they no longer change.
 */
export async function expandWithSources(
  base: LayeredEnvironment,
  imports: readonly Importable[],
  loading: Set<Source>,
): Promise<Expansion> {
  const loaded = new Map<Source, Layer[]>();
  const withSources = (sources: readonly Source[]): LayeredEnvironment =>
    sources.length ? base.with(sources.toReversed().flatMap((source) => loaded.get(source)!)) : base;
  // Sources are compared by name, because a selector may make equal ones anew each time.
  const signatureOf = (sources: readonly Source[]): string => sources.map((source) => source.name).join(', ');

  const tried = new Set<string>();
  for (let assumed: Source[] = []; ;) {
    tried.add(signatureOf(assumed));
    const attached: Source[] = [];
    const expansion: Expansion = new Expansion(withSources(assumed), async (sources) => {
      const fresh = sources.filter((source) => !loaded.has(source));
      await Promise.all(fresh.map(async (source) => loaded.set(source, await loadSources([source], base, loading))));
      attached.push(...sources);
      return assumed.length ? expansion.environment : withSources(attached);
    });
    await expansion.expand(imports);
    const signature = signatureOf(attached);
    if (signature === signatureOf(assumed)) return expansion;
    if (tried.has(signature) || tried.size > 100) {
      throw new BeanbootError(
        'INVALID_SOURCE',
        `The attached sources (${signatureOf(assumed)}) switch off a configuration that attaches them. Move that setting to another source.`,
      );
    }
    assumed = attached;
  }
}
