import { variableLayer, type Layer, type Operator, type Setting } from '#environment';
import type { Document, Format } from '../formats/document.js';

/** Stands for the dash in `${A-b}`, which has no colon of its own. */
const IF_UNSET = '\0';

/** As a shell, Compose and dotenv-expand read `${A:-b}` and its like. */
const SHELL_OPERATORS: Readonly<Record<string, Operator>> = {
  '-': (value, operand) => value || operand(),
  '=': (value, operand) => value || operand(),
  '+': (value, operand) => (value ? operand() : ''),
  '?': (value) => value || undefined,
  [IF_UNSET]: (value, operand) => value ?? operand(),
};

/** A document as a layer, with the file and line as each value's origin. */
export function layerOf(document: Document, name: string, format: Format | undefined, envPrefix?: string): Layer {
  if (format === 'env') return dotenvLayer(document, name, envPrefix);
  const settings = document.map(([key, value, line]): Setting => ({
    key,
    value,
    origin: `${name}:${line}`,
    originKind: 'file',
  }));
  return { kind: 'file', path: name, settings };
}

/** A `.env` file spells keys as variables do. */
function dotenvLayer(document: Document, name: string, envPrefix: string | undefined): Layer {
  const entries = new Map(document.map((entry) => [entry[0], entry]));
  const variables = Object.fromEntries(
    document.map(([key, value, , isLiteral]) => [key, isLiteral ? value : withColons(value)]),
  );
  return variableLayer(variables, envPrefix, (key) => {
    const [, , line, literal] = entries.get(key) ?? [];
    return { origin: `${name}:${line}`, originKind: 'file', literal, operators: SHELL_OPERATORS };
  });
}

/** A key may have dashes too, so only the dash after a name in capitals starts a default. */
function withColons(value: string): string {
  return value.replace(/(?<!\\)(\$\{[A-Z_][A-Z\d_]*)-(?=[^}]*\})/g, `$1:${IF_UNSET}`);
}
