import type { Annotation } from 'fhir/r4.js';
import { formatted, type Fields } from '../../../v2/write.js';
import { xcn } from '../datatypes/party.js';
import type { Writer } from '../writer.js';

/**
 * One NTE for each note, one of type PI for an instruction to the patient, and one for each remark.
 * NTE-2 of a remark is O, "other system": the gateway worded it, and not the placer or filler.
 */
export function writeNotes(
  notes: readonly Annotation[] | undefined,
  remarks: readonly string[],
  w: Writer,
  patientInstruction?: string,
): void {
  let setId = 0;
  const add = (text: string, fields?: Fields): void =>
    w.add('NTE', { 1: ++setId, 3: formatted(text), ...fields });
  const written = (notes ?? []).filter(({ text }) => text?.trim());
  for (const note of written) {
    add(
      note.text,
      w.from('2.6', () => authorship(note, w)),
    );
  }
  if (patientInstruction) add(patientInstruction, { 4: w.from('2.3.1', () => 'PI') });
  // A receiver may have echoed a remark, which is then one of the order's notes.
  const said = new Set(written.map(({ text }) => text));
  for (const remark of new Set(remarks)) if (!said.has(remark)) add(remark, { 2: 'O' });
}

function authorship({ authorReference, authorString, time }: Annotation, w: Writer): Fields {
  const author = authorReference ?? (authorString ? { display: authorString } : undefined);
  return { 5: xcn(author, w), 6: w.time(time, 'note.time') };
}

/** The texts of a resource's notes, for a segment that no NTE may follow. */
export function noteTexts(notes: readonly Annotation[] | undefined): string[] {
  return (notes ?? []).flatMap(({ text }) => text || []);
}
