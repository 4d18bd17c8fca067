import { variableLayer, type Layer } from '#environment';
import type { Document, Format } from '../formats/document.js';

/** A document as a layer, with the file and line as each value's origin. A `.env` file spells keys as variables do. */
export function layerOf(document: Document, name: string, format: Format | undefined, envPrefix?: string): Layer {
  if (format !== 'env') {
    return {
      kind: 'file',
      settings: document.map(([key, value, line]) => ({ key, value, origin: `${name}:${line}` })),
    };
  }
  const lines = new Map(document.map(([key, , line]) => [key, line]));
  const variables = Object.fromEntries(document.map(([key, value]) => [key, value]));
  return variableLayer(variables, envPrefix, (key) => `${name}:${lines.get(key)}`);
}
