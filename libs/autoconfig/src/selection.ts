import { ruleOf, type ConditionLike } from '#conditions';
import { blueprintIn, type DeferredGroup, type ImportSite, type Walk } from '#context';
import { append, BeanbootError, didYouMean, listIn } from '#environment';
import { isAuto, type Auto, type AutoConfiguration } from './auto.js';
import { clashOf, flawOf, givesWay, type Offer } from './offers.js';
import { sortAutoConfigurations } from './sort.js';

const EXCLUDE = 'beanboot.autoconfigure.exclude';

/** What one import adds to the selection. */
export interface Member {
  readonly site: ImportSite;
  readonly candidates: readonly Offer[];
  readonly exclude?: readonly (string | AutoConfiguration)[];
  readonly filters?: readonly ConditionLike[];
  /** Its exclusions need not name a candidate. */
  readonly unchecked?: boolean;
}

interface Exclusion {
  readonly reason: string;
  /** Where it is a fault if it names no candidate. Without one, that is only noted. */
  readonly checkedAt?: ImportSite;
}

export function joinSelection(walk: Walk, member: Member): void {
  walk.defer(Symbol.for('beanboot.auto-configuration'), Infinity, member, (slot) => new Selection(walk, slot));
}

/** The one deferred group of all a context's auto-configurations. It runs after every other. */
class Selection implements DeferredGroup<Member> {
  readonly #offers = new Map<string, Offer>();
  /** Starters of beanboot's own whose name another has. */
  readonly #displaced = new Set<Auto>();
  /** The current name for each old one. */
  readonly #renamed = new Map<string, string>();
  /** By the name as it was given. */
  readonly #exclusions = new Map<string, Exclusion>();
  readonly #filters: ConditionLike[] = [];
  /** The candidates of configurations that are to be skipped. */
  readonly #heldBack: { readonly auto: Auto; readonly site: ImportSite }[] = [];
  /** Whether a member may yet be skipped, and take a fault with it. */
  #isTentative = false;
  #orderFault: BeanbootError | undefined;

  constructor(
    private readonly walk: Walk,
    private readonly slot: ImportSite['slot'],
  ) {
    for (const name of listIn(walk.environment, EXCLUDE) ?? [])
      this.#exclusions.set(name, { reason: `${EXCLUDE} names it` });
  }

  async run(members: Member[]): Promise<void> {
    const sites = new Map<string, ImportSite[]>();
    for (const member of members) {
      const { site, candidates } = member;
      this.#isTentative ||= !site.importer.isCertain;
      if (this.walk.mayTakeEffect(site)) this.#admit(member, sites);
      else for (const { auto } of candidates) if (isAuto(auto)) this.#heldBack.push({ auto, site });
    }

    const { included, excluded } = this.#sorted();
    const filters = this.#filters.length ? this.#filters : undefined;
    const sitesOf = ({ name }: Auto): ImportSite[] =>
      (sites.get(name) ?? []).map((site) => ({
        ...site,
        slot: [],
        filters,
        origin: this.#offers.get(name)?.origin ?? site.origin,
      }));
    for (const auto of included) for (const site of sitesOf(auto)) await this.walk.enter(auto.blueprint, site);
    for (const auto of excluded) for (const site of sitesOf(auto)) this.walk.mention(auto.blueprint, site);
  }

  /** Sorts once more, with those that only turned up inside others, and applies the exclusions. */
  end(): void {
    const { walk, slot } = this;
    const { included, excluded } = this.#sorted();
    for (const { blueprint } of [...included, ...excluded]) walk.rank(blueprint, slot);
    for (const auto of this.#displaced) this.#leaveOut(auto);
    if (this.#orderFault) walk.fail(this.#orderFault);
    // The report lists these as skipped with their importers.
    for (const { auto, site } of this.#heldBack)
      if (!this.#offers.has(auto.name)) walk.mention(auto.blueprint, { ...site, slot });

    for (const [given, { reason, checkedAt }] of this.#exclusions) {
      const auto = this.#offers.get(this.#renamed.get(given) ?? given)?.auto;
      if (!auto && this.#unreached().has(given)) continue;
      if (!auto) this.#reportUnknown(given, checkedAt);
      walk.exclude(
        auto?.blueprint ?? given,
        { match: false, message: reason, remedy: `Stop excluding ${given}` },
        slot,
      );
    }
  }

  /** Takes in all that a member brings, and notes its site under the name of each candidate. */
  #admit({ site, candidates, exclude = [], filters = [], unchecked }: Member, sites: Map<string, ImportSite[]>): void {
    for (const offer of candidates) this.#addOffer(offer, site, sites);
    for (const item of exclude) {
      const name = typeof item === 'string' ? item.trim() : String(item?.name);
      this.#exclusions.set(name, {
        reason: `${site.importer.name} excludes it`,
        checkedAt: unchecked ? undefined : site,
      });
    }
    for (const filter of filters) this.#addFilter(filter, site);
  }

  #addOffer(offer: Offer, site: ImportSite, sites: Map<string, ImportSite[]>): void {
    const flaw = flawOf(offer, site.importer.name);
    if (flaw) return this.walk.fail(flaw, site);
    const { name, blueprint } = offer.auto;
    const namesake = this.#offers.get(name);
    if (namesake && givesWay(offer, namesake)) return void this.#displaced.add(offer.auto);
    const known = namesake && givesWay(namesake, offer) ? undefined : namesake;
    if (namesake && !known) {
      this.#displaced.add(namesake.auto);
      sites.delete(name);
    }
    const clash = known && clashOf(known, offer);
    if (clash) this.walk.fail(clash, site);
    if (!known) this.#offers.set(name, offer);
    for (const old of blueprint.replaces) this.#renamed.set(old, name);
    append(sites, name, site);
  }

  /** It may have been expanded already, if its namesake turned up only inside another. */
  #leaveOut({ name, blueprint }: Auto): void {
    const { walk, slot } = this;
    const message = `beanboot's starter ${name} is off, because another auto-configuration has that name. Rename that one to have both.`;
    walk.rank(blueprint, slot);
    walk.exclude(blueprint, { match: false, message: 'another auto-configuration has its name' }, slot);
    walk.startersOff.push(() => [{ name: 'beanboot', message }]);
  }

  #addFilter(filter: ConditionLike, site: ImportSite): void {
    const { aboutBeans, label } = ruleOf(filter);
    const message = `The filter ${label} asks about beans, but filters run before any is known. Put it on the auto-configuration.`;
    if (aboutBeans) this.walk.fail({ code: 'INVALID_CONDITION', message }, site);
    else this.#filters.push(filter);
  }

  #reportUnknown(given: string, checkedAt: ImportSite | undefined): void {
    const unknown = `"${given}" is excluded, but no auto-configuration has that name.${didYouMean(given, this.#offers.keys())}`;
    if (checkedAt)
      this.walk.fail(
        { code: 'UNKNOWN_EXCLUSION', message: `${unknown}\n  Correct or remove the exclusion.` },
        checkedAt,
      );
    else this.walk.notes.push(() => [unknown]);
  }

  /** The auto-configurations that skipped configurations would have imported. Excluding one is no mistake. */
  #unreached(): Set<string> {
    const heldBack = this.#heldBack.map(({ auto }) => auto);
    const names = new Set(heldBack.flatMap(({ name, blueprint }) => [name, ...blueprint.replaces]));
    const blueprints = new Set([...this.walk.blueprints(), ...heldBack.map(({ blueprint }) => blueprint)]);
    // Iterating a set also meets what is added on the way.
    for (const { imports } of blueprints) {
      for (const item of imports) {
        const blueprint = blueprintIn(item);
        if (blueprint) blueprints.add(blueprint);
        if (isAuto(item)) names.add(item.name);
      }
    }
    return names;
  }

  #sorted(): { readonly included: Auto[]; readonly excluded: Auto[] } {
    const names = new Set(Array.from(this.#exclusions.keys(), (name) => this.#renamed.get(name) ?? name));
    const autos = Array.from(this.#offers.values(), ({ auto }) => auto);
    const excluded = autos.filter(({ name }) => names.has(name));
    const others = autos.filter(({ name }) => !names.has(name));
    try {
      return { included: sortAutoConfigurations(others, excluded, this.#renamed), excluded };
    } catch (error) {
      if (!this.#isTentative || !(error instanceof BeanbootError)) throw error;
      this.#orderFault = error;
      return { included: others, excluded };
    }
  }
}
