import { subcomponents } from './delimiters.js';
import type { Position } from './problem.js';
import type { Segment } from './segment.js';
import { NULL } from './value.js';

/** A filled subcomponent, or a component or field that is not divided further. */
export interface Leaf {
  /** Only as deep as the message divides the field. */
  position: Position;
  /** Unescaped; a null is `""`. */
  text: string;
  read: boolean;
}

/** Every filled leaf of a segment. The delimiters in MSH-1 and MSH-2 are not content. */
export function* leavesOf(segment: Segment): Generator<Leaf> {
  const { delimiters, reads } = segment.context;
  for (let field = segment.name === 'MSH' ? 3 : 1; field <= segment.fieldCount; field++) {
    for (const [r, repetition] of segment.rawField(field).split(delimiters.repetition).entries()) {
      const components = repetition.split(delimiters.component);
      for (const [c, component] of components.entries()) {
        const parts = subcomponents(component, delimiters.subcomponent);
        for (const [s, raw] of parts.entries()) {
          const text = raw === NULL ? NULL : segment.leafText(raw);
          if (text === '') continue;
          const position: Position = { segment: segment.name, sequence: segment.sequence, field };
          if (r > 0) position.repetition = r + 1;
          if (components.length > 1 || parts.length > 1) position.component = c + 1;
          if (parts.length > 1) position.subcomponent = s + 1;
          const read = reads?.has(segment, [field, r + 1, c + 1, s + 1]) ?? false;
          yield { position, text, read };
        }
      }
    }
  }
}
