import type { Annotation } from 'fhir/r4.js';
import type { Segment, Value } from '../../../v2/message.js';
import type { Context } from '../context.js';
import { practitioner } from '../datatypes/practitioner.js';
import { dateTime } from '../datatypes/time.js';
import { one } from '../elements.js';

/** NTE. */
export function mapNote(context: Context, nte: Segment): Annotation | undefined {
  const text = linesOf(nte.repetitions(3));
  if (text === '') return undefined;
  return {
    authorReference: one(context, nte, 5, practitioner),
    time: one(context, nte, 6, dateTime),
    text,
  };
}

/** A text field, each of whose repetitions is a line. */
export function linesOf(repetitions: Value[]): string {
  return repetitions
    .map((line) => line.formattedText)
    .join('\n')
    .trim();
}

/** A text field or a coded one, as a note. */
export function textNote(_context: Context, value: Value): Annotation | undefined {
  const text = value.whole(2) || value.formattedText.trim();
  return text ? { text } : undefined;
}
