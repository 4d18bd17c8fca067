import { clearedValue, identityOf, type Layer, type LayeredEnvironment, type Setting } from '#environment';
import { GUARDS } from './guards.js';

const STEERS_SPRING = /^spring\.(profiles\.(active|include|default|group)|config\.import)\b/;
const ACTIVATES = /^(beanboot|spring)\.config\.activate\./;

/** Warns of what config files say that will not have the effect which their author meant. */
export function warnOfFiles(files: readonly Layer[], environment: LayeredEnvironment): void {
  const settings = files.flatMap(({ kind, settings }) => (kind === 'file' ? settings : []));
  const { layers, notes } = environment;
  const hasBlank = layers.some(({ kind, settings }) => kind === 'variables' && settings.some((it) => !it.value.trim()));

  for (const setting of settings) {
    const cleared = hasBlank ? clearedValue(setting.key.replace(/\[\d+\].*/, ''), layers) : undefined;
    for (const note of [cleared, misspoken(setting)]) if (note) notes.add(note);
  }
  for (const setting of files.flatMap((layer) =>
    layer.settings.filter(({ operators, literal }) => operators && !literal),
  )) {
    const note = lostSign(setting, environment);
    if (note) notes.add(note);
  }
  const forSpring = environment.find('spring.profiles.active');
  if (forSpring?.originKind === 'variable' && !environment.find('beanboot.profiles.active')) {
    notes.add(`The ${forSpring.origin} activates no profile. Set BEANBOOT_PROFILES_ACTIVE.`);
  }
}

/** In `.env`, `${A:-1}` has the default 1, where any other file has -1. No port is negative. */
function lostSign(setting: Setting, environment: LayeredEnvironment): string | undefined {
  for (const [whole, name = '', number] of setting.value.matchAll(/(?<!\\)\$\{([\w.-]+):-(\.?\d[^}]*)\}/g)) {
    const given = environment.find(name);
    if ((given && given !== setting) || /port$/i.test(name) || !/^[\d.]*[1-9][\d.]*[a-z]{0,3}$/i.test(number ?? ''))
      continue;
    if (environment.secrets.hides(setting)) continue;
    return `${setting.key} (${setting.origin}) reads ${whole} as a shell does, so its default is ${number}. Write \${${name}:${number}} if that is meant, or \${${name}:--${number}} for -${number}.`;
  }
}

function misspoken({ key, value, origin }: Setting): string | undefined {
  if (STEERS_SPRING.test(key)) return `${key} (${origin}) has no effect. Write ${key.replace('spring', 'beanboot')}.`;
  if (ACTIVATES.test(key) && !isGuard(key)) {
    return `${key} (${origin}) is no guard, so its document applies everywhere. Write on-profile or on-cloud-platform.`;
  }
  if (/(?<!\\)\$\{[A-Z_][A-Z\d_]*:-[a-z/]/.test(value)) {
    return `${key} (${origin}) has a default that starts with a dash. Outside .env, write \${NAME:default} without it.`;
  }
}

/** `configFile()` reads a file as it is. */
export function warnOfGuards(layers: readonly Layer[], { notes }: LayeredEnvironment): void {
  for (const { key, origin } of layers.flatMap(({ settings }) => settings).filter(({ key }) => isGuard(key))) {
    notes.add(`${key} (${origin}) guards nothing in a configFile(). Import the file with beanboot.config.import.`);
  }
}

function isGuard(key: string): boolean {
  return /^(beanboot|spring)\./.test(key) && GUARDS.map(identityOf).includes(identityOf(key).replace(/\.\d+$/, ''));
}
