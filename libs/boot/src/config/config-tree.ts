import { posix } from 'node:path';
import {
  activeProfiles,
  descendantsIn,
  findIn,
  findList,
  invalidSource,
  LayeredEnvironment,
  listIn,
  platformOf,
  type Layer,
  type Setting,
} from '#environment';
import type { Disk } from '../disk/disk.js';
import { fitsProfiles, hasProfileGuard, ON_PROFILE, originOf, platformsOf } from './guards.js';
import { layerOf } from './layers.js';
import { DEFAULT_LOCATIONS, parseLocation, type Location, type Lookup, type Reference } from './location.js';

export const IMPORT = 'beanboot.config.import';
const PROFILE_KEYS = ['beanboot.profiles.active', 'beanboot.profiles.default', 'beanboot.profiles.include'];

/** A document with what it imports, or at the top a group of locations. Lists run from lowest to highest. */
interface Branch {
  readonly layer?: Layer;
  /** The folder that its imports start from. */
  readonly base: string;
  locations?: Location[];
  active?: boolean;
  /** The documents of the files at its locations, and of their profile files. */
  plain?: Branch[];
  variants?: Branch[];
}

/** The groups of locations that the settings ask for, lowest first, and the names to look for in folders. */
export function searchOf(environment: LayeredEnvironment): {
  groups: (readonly [text: string, origin: string])[];
  names: string[];
} {
  const groupsIn = (key: string): (readonly [string, string])[] | undefined =>
    listIn(environment, key)?.map((text) => [text, environment.origin(key) ?? key]);
  const names = listIn(environment, 'beanboot.config.name') ?? [];
  return {
    groups: [
      ...(groupsIn('beanboot.config.location') ?? [[DEFAULT_LOCATIONS, 'default']]),
      ...(groupsIn('beanboot.config.additional-location') ?? []),
      ...(groupsIn(IMPORT) ?? []),
    ],
    names: names.length ? names : ['application'],
  };
}

/**
 * Loads config files in two passes: first those that need no profile, which may activate some, and then the profile
 * files and the imports of guarded documents.
 */
export class ConfigTree {
  readonly #groups: Branch[];
  readonly #lookup: Lookup;
  readonly #outside: LayeredEnvironment;
  readonly #loaded = new Set<string>();
  readonly #found = new Set<Location>();
  #profiles?: readonly string[];

  constructor(
    private readonly disk: Disk,
    private readonly root: string,
    private readonly viewWith: (layers: Layer[]) => LayeredEnvironment,
  ) {
    this.#outside = viewWith([]);
    const { groups, names } = searchOf(this.#outside);
    this.#lookup = { disk, root, names };
    this.#groups = groups.map(([text, origin]) => ({
      base: '.',
      locations: this.#parse([text], origin, '.'),
    }));
  }

  /** The layers of the active documents, highest first. */
  async load(): Promise<Layer[]> {
    await this.#visitAll(this.#groups);
    const plain = this.#layers((branch) => branch.active);
    for (const layer of plain)
      for (const key of PROFILE_KEYS) if (findList(key, [layer])) this.#expandActive(key, layer);
    this.#profiles = activeProfiles(this.viewWith(plain));
    await this.#visitAll(this.#groups);
    return this.#layers((branch) => branch.active);
  }

  /** From the highest down, so that a file which is imported twice takes the higher place. */
  async #visitAll(branches: readonly Branch[]): Promise<void> {
    for (const branch of branches) branch.active ||= this.#isActive(branch);
    for (const branch of branches.toReversed()) {
      if (!branch.active) continue;
      branch.locations ??= this.#importsOf(branch);
      branch.plain ??= await this.#loadAll(branch.locations, ['']);
      await this.#visitAll(branch.plain);
      if (!this.#profiles) continue;
      branch.variants = await this.#loadAll(
        branch.locations,
        this.#profiles.map((profile) => `-${profile}`),
      );
      branch.locations.forEach((location) => this.#checkFound(location));
      await this.#visitAll(branch.variants);
    }
  }

  #isActive({ layer }: Branch): boolean {
    if (!layer) return true;
    const platform = (): string => platformOf(this.viewWith([...this.#layers((branch) => branch.active), layer]));
    if (platformsOf(layer).some((wanted) => wanted !== platform())) return false;
    return !hasProfileGuard(layer) || (!!this.#profiles && fitsProfiles(layer, this.#profiles, this.#outside));
  }

  #importsOf({ layer, base }: Branch): Location[] {
    const list = layer && findList(IMPORT, [layer]);
    if (!list) return [];
    return this.#parse(this.#expandActive(IMPORT, layer) ?? [], originOf(list), base);
  }

  /** Reads a list that decides what is loaded, and so must not take a value from a document that is not active. */
  #expandActive(key: string, layer: Layer): string[] | undefined {
    const { layers, options, secrets } = this.viewWith(this.#layers(() => true));
    const environment = new LayeredEnvironment(layers, 0, options, secrets);
    const list = listIn(environment, key, [layer]);
    for (const { settings } of this.#layers((branch) => !branch.active)) {
      const setting = settings.find((it) => environment.used.has(it));
      if (!setting) continue;
      throw invalidSource(
        `${key} uses ${setting.key} (${setting.origin}), whose document is not active at that point. Set it in an unguarded one.`,
      );
    }
    for (const setting of environment.used) this.#outside.used.add(setting);
    return list;
  }

  #parse(texts: readonly string[], origin: string, base: string): Location[] {
    const parts = texts.flatMap((text) => text.split(';')).map((text) => text.trim());
    return parts.filter(Boolean).map((text) => parseLocation(text, origin, base, this.#lookup));
  }

  async #loadAll(locations: readonly Location[], suffixes: readonly string[]): Promise<Branch[]> {
    const wanted = suffixes.flatMap((suffix) =>
      locations.flatMap((location) => location.references.map((reference) => [location, reference, suffix] as const)),
    );
    const files: Branch[][] = [];
    for (const [location, reference, suffix] of wanted.reverse()) {
      const branches = await this.#loadFile(reference, suffix);
      if (!branches) continue;
      this.#found.add(location);
      files.unshift(branches);
    }
    return files.flat();
  }

  async #loadFile({ stem, extension, format }: Reference, suffix: string): Promise<Branch[] | undefined> {
    const path = stem + suffix + extension;
    if (this.#loaded.has(path)) return [];
    const documents = await this.disk.read(this.root, path, format);
    if (documents) this.#loaded.add(path);
    return documents?.map((document) => {
      const layer = layerOf(document, path, format, this.#outside.options.envPrefix);
      checkProfileKeys(layer, !!this.#profiles || hasProfileGuard(layer));
      return { layer, base: posix.dirname(path) };
    });
  }

  #checkFound(location: Location): void {
    if (this.#found.has(location) || (location.references[0]?.format === 'env' && location.optional)) return;
    const { text, origin, folder, optional, isFolder } = location;
    const note = this.disk.noteAbout(this.root, folder);
    if (optional || isFolder || this.#outside.get('beanboot.config.on-not-found')?.trim().toLowerCase() === 'ignore') {
      // Most applications use only one of the default locations.
      if (!note || (origin === 'default' && this.#found.size)) return;
      this.#outside.notes.add(
        `No config file was found${origin === 'default' ? '' : ` at ${text} (${origin})`}. ${note}`,
      );
      return;
    }
    const advice = note ?? 'Create it, or write optional: before it.';
    throw invalidSource(`The location ${text} (${origin}) does not exist. ${advice}`);
  }

  /** Highest first. Within a group, every profile file ranks above every plain one. */
  #layers(wanted: (branch: Branch) => unknown): Layer[] {
    const plainOf = (branch: Branch): Branch[] => [branch, ...(branch.plain ?? []).flatMap(plainOf)];
    const allOf = (branch: Branch): Branch[] => {
      const plain = plainOf(branch);
      return [...plain, ...plain.flatMap(({ variants = [] }) => variants.flatMap(allOf))];
    };
    return this.#groups
      .flatMap(allOf)
      .flatMap((branch) => (branch.layer && wanted(branch) ? branch.layer : []))
      .reverse();
  }
}

function checkProfileKeys(layer: Layer, dependsOnProfiles: boolean): void {
  const settingOf = (key: string): Setting | undefined =>
    findIn(layer, key) ?? descendantsIn(layer, key).find(({ rest }) => /^\[?\d/.test(rest[0] ?? ''))?.setting;
  const old = settingOf('beanboot.profiles');
  if (old?.value) {
    throw invalidSource(`${old.origin} sets beanboot.profiles. Use beanboot.profiles.active, or ${ON_PROFILE}.`);
  }
  if (!dependsOnProfiles) return;
  const setting = PROFILE_KEYS.map(settingOf).find(Boolean);
  if (!setting) return;
  throw invalidSource(
    `${setting.origin} sets ${setting.key}, but is itself chosen by a profile. Use beanboot.profiles.group in a plain document.`,
  );
}
