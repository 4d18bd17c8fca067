import { ruleOf, settled, type ConditionLike } from '#conditions';
import {
  createNode,
  type ConfigurationNode,
  type DeferredGroup,
  type Defined,
  type Expansion,
  type ImportSite,
} from '#context';
import { didYouMean, listIn } from '#environment';
import { isAuto, type Auto, type AutoConfiguration } from './auto-configuration.js';
import { sortAutoConfigurations } from './sort.js';

const EXCLUDE = 'beanboot.autoconfigure.exclude';

export interface Offer {
  readonly auto: Auto;
  /** The chain of packages that brought it, if discovery did. */
  readonly origin?: string;
  /** A bundler left it in place of one that cannot apply. */
  readonly standIn?: boolean;
}

/** What one import adds to the selection. */
export interface Member {
  readonly site: ImportSite;
  readonly candidates: readonly Offer[];
  readonly exclude?: readonly (string | AutoConfiguration)[];
  readonly filters?: readonly ConditionLike[];
  /** Its exclusions need not name a candidate. */
  readonly unchecked?: boolean;
}

export function joinSelection(expansion: Expansion, member: Member): void {
  expansion.defer<Member>(
    Symbol.for('beanboot.auto-configuration'),
    Infinity,
    member,
    (_, slot) => new Selection(expansion, slot),
  );
}

/** The one deferred group of all a context's auto-configurations. It runs after every other. */
class Selection implements DeferredGroup<Member> {
  readonly #offers = new Map<string, Offer>();
  /** The current name for each old one. */
  readonly #renamed = new Map<string, string>();
  /** Each excluded name as it was given, and by what. */
  readonly #exclusions = new Map<string, { readonly reason: string; readonly checked: boolean }>();
  readonly #filters: ConditionLike[] = [];

  constructor(
    private readonly expansion: Expansion,
    private readonly slot: ConfigurationNode[],
  ) {
    const reason = `${EXCLUDE} names it`;
    for (const name of listIn(expansion.environment, EXCLUDE) ?? [])
      this.#exclusions.set(name, { reason, checked: false });
  }

  async run(members: Member[]): Promise<void> {
    const sites = new Map<string, ImportSite[]>();
    for (const { site, candidates, exclude = [], filters = [], unchecked } of members) {
      for (const offer of candidates) {
        if (!this.#admit(offer, site)) continue;
        const { name } = offer.auto;
        if (!sites.get(name)?.push(site)) sites.set(name, [site]);
      }
      for (const item of exclude) {
        const name = typeof item === 'string' ? item.trim() : String(item?.name);
        this.#exclusions.set(name, { reason: `${site.importer.name} excludes it`, checked: !unchecked });
      }
      for (const filter of filters) this.#addFilter(filter);
    }

    const excluded = this.#excluded();
    const filters = this.#filters.length ? this.#filters : undefined;
    for (const { name, blueprint } of this.#sorted(excluded).flat()) {
      for (const from of sites.get(name) ?? []) {
        const site = { ...from, slot: [], filters, origin: this.#offers.get(name)!.origin ?? from.origin };
        if (excluded.has(name)) this.expansion.link(blueprint, site);
        else await this.expansion.enter(blueprint, site);
      }
    }
  }

  /** Sorts once more, with those that only turned up inside others. */
  end(): void {
    const excluded = this.#excluded();
    for (const { blueprint } of this.#sorted(excluded).flat()) this.slot.push(this.expansion.nodes.get(blueprint)!);
    const nodes = new Map(this.slot.map((node) => [node.name, node]));
    for (const [given, { reason, checked }] of this.#exclusions) {
      let node = nodes.get(this.#renamed.get(given) ?? given);
      if (!node && this.#unreached().has(given)) continue;
      if (!node) {
        const unknown = `"${given}" is excluded, but no auto-configuration has that name.${didYouMean(given, this.#offers.keys())}`;
        if (checked)
          this.expansion.faults.push({
            code: 'UNKNOWN_EXCLUSION',
            message: `${unknown}\n  Correct or remove the exclusion.`,
          });
        else this.expansion.notes.push(() => [unknown]);
        this.slot.push((node = createNode(given, 'unknown')));
        node.needs.push(this.expansion.root);
      }
      node.excluded = true;
      node.registered = false;
      node.questions = [settled('exclusion', { match: false, message: reason, remedy: `Stop excluding ${given}` })];
    }
  }

  /** The auto-configurations that skipped configurations would have imported. Excluding one is no mistake. */
  #unreached(): Set<string> {
    const blueprints = new Set(this.expansion.nodes.keys());
    const names = new Set<string>();
    for (const { imports } of blueprints) {
      for (const item of imports as readonly Partial<Defined>[]) {
        if (item?.blueprint) blueprints.add(item.blueprint);
        if (isAuto(item)) names.add(item.name);
      }
    }
    return names;
  }

  #admit(offer: Offer, site: ImportSite): boolean {
    const { faults } = this.expansion;
    const { auto } = offer;
    if (!isAuto(auto) || ![...auto.blueprint.after, ...auto.blueprint.before].every(Boolean)) {
      const message = isAuto(auto)
        ? `"${auto.name}" is ordered around undefined, as a circular import leaves it. Give the name instead.`
        : `A candidate in ${site.importer.name} is no auto-configuration. Make it with autoConfiguration(name).define().`;
      faults.push({ code: 'INVALID_DEFINITION', message });
      return false;
    }
    const known = this.#offers.get(auto.name);
    if (!known) this.#offers.set(auto.name, offer);
    else if (!areSame(known, offer)) {
      const origins = `${known.origin ?? 'the application'} and ${offer.origin ?? 'the application'}`;
      const message = `Two auto-configurations are named "${auto.name}", from ${origins}.\n  Rename one. If they are the same, its package may be installed twice.`;
      faults.push({ code: 'DUPLICATE_NAME', message });
    }
    for (const old of auto.blueprint.replaces) this.#renamed.set(old, auto.name);
    return true;
  }

  #addFilter(filter: ConditionLike): void {
    const { aboutBeans, label } = ruleOf(filter);
    const message = `The filter ${label} asks about beans, but filters run before any is known. Put it on the auto-configuration.`;
    if (aboutBeans) this.expansion.faults.push({ code: 'INVALID_CONDITION', message });
    else this.#filters.push(filter);
  }

  #excluded(): Set<string> {
    return new Set(Array.from(this.#exclusions.keys(), (name) => this.#renamed.get(name) ?? name));
  }

  #sorted(excluded: ReadonlySet<string>): [candidates: Auto[], excluded: Auto[]] {
    const autos = Array.from(this.#offers.values(), ({ auto }) => auto);
    const left = autos.filter(({ name }) => excluded.has(name));
    return [
      sortAutoConfigurations(
        autos.filter(({ name }) => !excluded.has(name)),
        left,
        this.#renamed,
      ),
      left,
    ];
  }
}

function areSame(one: Offer, other: Offer): boolean {
  const [first, second] = [one, other].map(({ auto }) => auto.blueprint);
  if ((first!.identity ?? first) === (second!.identity ?? second)) return true;
  if (!one.standIn && !other.standIn) return false;

  // The module that a stand-in stands for is not at hand. It has begun with the same conditions.
  const [shorter, longer] = (one.standIn ? [first!, second!] : [second!, first!]).map(({ conditions }) =>
    conditions.map(ruleOf).flatMap(({ label, aboutBeans }) => (aboutBeans || label === 'exclusion' ? [] : label)),
  );
  return shorter!.every((label, at) => label === longer![at]);
}
