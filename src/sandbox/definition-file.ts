import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const ENTRY_START = /"fullUrl"\s*:\s*"([^"]+)"/g;

export function readDefinitions(name: string): Buffer {
  const require = createRequire(import.meta.url);
  return readFileSync(require.resolve(`@medplum/definitions/dist/fhir/r4/${name}`));
}

/**
 * One of the specification's Bundles of definitions, whose entries are parsed when asked for.
 * Parsing and indexing them all takes over a second, and an order needs about a dozen.
 */
export class DefinitionFile {
  readonly #bytes: Buffer;
  readonly #spans = new Map<string, [start: number, end: number]>();

  constructor(name: string) {
    this.#bytes = readDefinitions(name);
    // Read as Latin-1, a character's index is its byte's.
    const starts = [...this.#bytes.toString('latin1').matchAll(ENTRY_START)];
    const endOfEntries = this.#bytes.lastIndexOf(']');
    starts.forEach(({ 1: url, index }, position) => {
      const end = starts[position + 1]?.index ?? endOfEntries;
      this.#spans.set(url!.replace('http://hl7.org/fhir/', ''), [index, end]);
    });
  }

  /** Each as `StructureDefinition/Patient`. */
  get references(): string[] {
    return [...this.#spans.keys()];
  }

  read<T>(reference: string): T | undefined {
    const span = this.#spans.get(reference);
    if (!span) return undefined;
    const text = this.#bytes.toString('utf8', ...span);
    const entry = JSON.parse(`{${text.slice(0, text.lastIndexOf('}') + 1)}`) as { resource: T };
    return entry.resource;
  }
}
