import { hash } from 'node:crypto';
import { coded } from '../datatypes/coded.js';
import { ei } from '../datatypes/identifier.js';
import { shortNumber } from '../numbers.js';
import type { Snapshot } from '../../../fhir/model/export-plan.js';
import type { Writer } from '../writer.js';

const DICOM_CODES = 'http://dicom.nema.org/resources/ontology/DCM';

/** IPC. Its first four fields are required, so those that the order lacks are made from its key. */
export function writeIpc({ accession, study }: Snapshot, w: Writer): void {
  const { key, order } = w.graph;
  const modality = [order.code, ...(order.orderDetail ?? []), ...(order.category ?? [])]
    .flatMap((concept) => concept?.coding ?? [])
    .find(({ system }) => system === DICOM_CODES);
  w.add('IPC', {
    1: ei(accession, w) ?? shortNumber(key),
    2: shortNumber(`${key}\nprocedure`),
    3: study ?? madeUid(key),
    4: shortNumber(`${key}\nstep`),
    5: modality && coded({ coding: [modality] }, 'IPC-5', w),
  });
}

/** IHE's segment for the study UID of an ORM. */
export function writeZds({ study }: Snapshot, w: Writer): void {
  if (study) w.add('ZDS', { 1: [study, '', 'Application', 'DICOM'] });
}

/** Under 2.25, any 128 bits are a UID that needs no registration. */
function madeUid(key: string): string {
  return `2.25.${BigInt(`0x${hash('sha256', `${key}\nstudy`).slice(0, 32)}`)}`;
}
