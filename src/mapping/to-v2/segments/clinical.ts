import type { AllergyIntolerance, Annotation, Condition, Reference } from 'fhir/r4.js';
import { followAll } from '../../../fhir/model/order-graph.js';
import { formatted } from '../../../v2/write.js';
import {
  ALLERGEN_CATEGORY,
  ALLERGY_CRITICALITY,
  ALLERGY_SEVERITY,
  DIAGNOSIS_TYPE,
} from '../../tables/clinical.js';
import { codeFor } from '../../tables/table.js';
import { coded } from '../datatypes/coded.js';
import { partyOf } from '../datatypes/party.js';
import type { Writer } from '../writer.js';

/** One NTE for each note, and one of type PI for an instruction to the patient. */
export function writeNotes(
  notes: readonly Annotation[] | undefined,
  w: Writer,
  patientInstruction?: string,
): void {
  const written = (notes ?? []).filter(({ text }) => text?.trim());
  written.forEach(({ text, authorReference, authorString, time }, index) => {
    const author = authorReference ?? (authorString ? { display: authorString } : undefined);
    w.add('NTE', {
      1: index + 1,
      3: formatted(text),
      5: w.since('2.6') ? partyOf(author, 'note.author', w).person : undefined,
      6: w.since('2.6') ? w.time(time, 'note.time') : undefined,
    });
  });
  if (!patientInstruction) return;
  w.add('NTE', {
    1: written.length + 1,
    3: formatted(patientInstruction),
    4: w.from('2.3.1', 'PI'),
  });
}

/** One DG1 for each Condition that is a reason for the order. */
export function writeDiagnoses(w: Writer): void {
  let setId = 0;
  for (const condition of standing(w.graph.order.reasonReference, 'Condition', w)) {
    const code = coded(condition.code, 'DG1-3', w);
    if (!code) continue;
    const status = condition.verificationStatus?.coding?.[0]?.code;
    w.add('DG1', {
      1: ++setId,
      // The coding method, which only the oldest versions require.
      2: w.before('2.4', code[2] ?? 'L'),
      3: code,
      5: w.time(condition.onsetDateTime, 'Condition.onsetDateTime'),
      6: w.code('DG1-6', status, codeFor(DIAGNOSIS_TYPE, status) ?? 'W'),
      19: w.time(condition.recordedDate, 'Condition.recordedDate'),
    });
  }
}

/** The allergies that the order names as supporting information. */
export function allergiesOf(w: Writer): AllergyIntolerance[] {
  return standing(w.graph.order.supportingInfo, 'AllergyIntolerance', w);
}

export function writeAllergies(allergies: Iterable<AllergyIntolerance>, w: Writer): void {
  let setId = 0;
  for (const { code, category, criticality, reaction = [] } of allergies) {
    const allergen = coded(code ?? reaction[0]?.substance, 'AL1-3', w);
    if (!allergen) continue;
    const signs = reaction
      .flatMap(({ manifestation }) => manifestation ?? [])
      .map(({ text, coding }) => text ?? coding?.[0]?.display ?? coding?.[0]?.code);
    w.add('AL1', {
      1: ++setId,
      2: codeFor(ALLERGEN_CATEGORY, category?.[0]),
      3: allergen,
      4:
        codeFor(ALLERGY_SEVERITY, reaction[0]?.severity) ??
        codeFor(ALLERGY_CRITICALITY, criticality),
      5: signs.filter(Boolean).join(', '),
    });
  }
}

/** DG1 and AL1 cannot say "ruled out", so such a resource would arrive as its opposite. */
function standing<Type extends 'Condition' | 'AllergyIntolerance'>(
  references: Reference[] | undefined,
  type: Type,
  w: Writer,
): ReturnType<typeof followAll<Type>> {
  return followAll(w.graph, references, type).filter((resource) => {
    const { verificationStatus } = resource as Condition | AllergyIntolerance;
    const denial = verificationStatus?.coding?.find(
      ({ code }) => code === 'refuted' || code === 'entered-in-error',
    );
    if (denial) w.notCarried(`a ${type} that is ${denial.code}`);
    return !denial;
  });
}
