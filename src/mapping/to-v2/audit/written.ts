import type { Field } from '../../../v2/write.js';

/** The texts that a message holds, before they are escaped or cut. */
export class Written {
  readonly #texts = new Set<string>();
  #joined: string | undefined;

  add(field: Field): void {
    if (typeof field === 'string') {
      this.#texts.add(field);
      this.#joined = undefined;
    } else if (Array.isArray(field)) {
      for (const part of field as Field[]) this.add(part);
    } else if (typeof field === 'object' && field !== null) {
      if ('repetitions' in field) for (const one of field.repetitions) this.add(one);
      else if ('formatted' in field) this.add(field.formatted);
    }
  }

  /** As the whole of a field or component. */
  has(text: string): boolean {
    return this.#texts.has(text);
  }

  /** Anywhere, in any case. */
  includes(text: string): boolean {
    if (this.#texts.has(text)) return true;
    this.#joined ??= [...this.#texts].join('\n').toLowerCase();
    return this.#joined.includes(text.trim().toLowerCase());
  }
}
