import { BeanbootError, loadSources, type Layer, type LayeredEnvironment, type Source } from '#environment';
import type { Import } from '../define/import.js';
import { Walk, type Round } from './walk.js';

const MAX_WALKS = 100;

/** Loads the sources that configurations attach, each once however often the imports are walked. */
export class AttachedSources {
  private readonly loading = new Map<Source, Promise<Layer[]>>();

  constructor(
    private readonly base: LayeredEnvironment,
    /** Those that have yet to answer, for the error about a timeout. */
    private readonly pending: Set<Source>,
  ) {}

  /**
   * Walks the imports so that every condition sees the attached sources, wherever those are declared: a walk that
   * attached any is repeated with them in place, until they no longer change.
   */
  async walk(imports: readonly Import[], round: Round): Promise<Walk> {
    const tried = new Set<string>();
    for (let assumed: Source[] = []; ;) {
      tried.add(namesOf(assumed));
      const attached: Source[] = [];
      const environment = await this.environmentWith(assumed);
      const walk = new Walk(environment, round, async (sources) => {
        const grown = await this.environmentWith([...attached, ...sources]);
        attached.push(...sources);
        return assumed.length ? environment : grown;
      });
      await walk.run(imports);

      if (namesOf(attached) === namesOf(assumed)) return walk;
      if (tried.has(namesOf(attached)) || tried.size > MAX_WALKS) {
        throw new BeanbootError(
          'INVALID_SOURCE',
          `The attached sources (${namesOf(assumed)}) switch off a configuration that attaches them. Move that setting to another source.`,
        );
      }
      assumed = attached;
    }
  }

  private async environmentWith(sources: readonly Source[]): Promise<LayeredEnvironment> {
    if (!sources.length) return this.base;
    const layers = await Promise.all(sources.toReversed().map((source) => this.load(source)));
    return this.base.with(layers.flat());
  }

  private load(source: Source): Promise<Layer[]> {
    const layers = this.loading.get(source) ?? loadSources([source], this.base, this.pending);
    this.loading.set(source, layers);
    return layers;
  }
}

/** Sources are compared by name, because a selector may make equal ones anew each time. */
function namesOf(sources: readonly Source[]): string {
  return sources.map((source) => source.name).join(', ');
}
