import type { AllergyIntolerance, Condition } from 'fhir/r4.js';
import { follow } from '../../../fhir/model/order-graph.js';
import { DIAGNOSIS_TYPE } from '../../tables/clinical.js';
import { codeFor } from '../../tables/table.js';
import { coded } from '../datatypes/coded.js';
import { xcn } from '../datatypes/party.js';
import { conceptWords, joined, labelled } from '../datatypes/words.js';
import { ownExtensions } from '../extensions.js';
import { isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';
import { noteTexts } from './notes.js';

/** One DG1 for each Condition of the patient that the order names. */
export function writeDiagnoses(w: Writer): void {
  const { reasonReference = [], supportingInfo = [] } = w.graph.order;
  const seen = new Set<Condition>();
  let setId = 0;
  for (const link of [...reasonReference, ...supportingInfo]) {
    const condition = follow(w.graph, link, 'Condition');
    if (!condition || seen.has(condition) || isRuledOut(condition, w)) continue;
    seen.add(condition);
    const describe = (): string => joined(conceptWords(condition.code), detailsOf(condition));
    if (!isPatientsOwn(condition, [condition.subject], w, describe)) continue;
    // A DG1 is a reason for the order, which a lab bills by.
    if (!reasonReference.includes(link)) {
      w.remark(`Condition: ${describe()}`);
      continue;
    }
    const code = coded(condition.code, 'DG1-3', w);
    if (!code) continue;
    const details = detailsOf(condition);
    if (details) w.remark(`Diagnosis (${code[1] ?? code[0]}): ${details}`);
    const status = condition.verificationStatus?.coding?.[0]?.code;
    w.add('DG1', {
      1: ++setId,
      // The coding method, which only the oldest versions require.
      2: w.before('2.4', () => code[2] ?? 'L'),
      3: code,
      5: w.time(condition.onsetDateTime, 'Condition.onsetDateTime'),
      6: w.code('DG1-6', status, codeFor(DIAGNOSIS_TYPE, status) ?? 'W'),
      15: ownExtensions(link, 'rank')[0]?.valueInteger,
      16: xcn(condition.asserter, w),
      19: w.time(condition.recordedDate, 'Condition.recordedDate'),
    });
  }
}

/** What DG1 has no field for. */
function detailsOf(condition: Condition): string {
  const state = condition.clinicalStatus?.coding?.[0]?.code ?? condition.clinicalStatus?.text;
  const certainty = condition.verificationStatus?.coding?.[0]?.code;
  return joined(
    state !== 'active' && state,
    (certainty === 'differential' || certainty === 'unconfirmed') && certainty,
    labelled('severity', conceptWords(condition.severity)),
    ...(condition.bodySite ?? []).map((site) => labelled('site', conceptWords(site))),
    ...(condition.stage ?? []).map(({ summary }) => labelled('stage', conceptWords(summary))),
    labelled('since', condition.onsetString),
    labelled('ended', condition.abatementDateTime ?? condition.abatementString),
    ...noteTexts(condition.note),
  );
}

/** DG1 and AL1 cannot say "ruled out", so such a resource would arrive as its opposite. */
export function isRuledOut(resource: Condition | AllergyIntolerance, w: Writer): boolean {
  const denial = resource.verificationStatus?.coding?.find(
    ({ code }) => code === 'refuted' || code === 'entered-in-error',
  );
  if (denial) w.leaveOut(resource, `is ${denial.code}`);
  return denial !== undefined;
}
