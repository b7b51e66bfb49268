import { table } from './table.js';

/** PV1-2, table 0004, to v3-ActCode. Its other codes stay as they are. */
export const PATIENT_CLASS = table<string>({ E: 'EMER', I: 'IMP', O: 'AMB', P: 'PRENC' });

/** The fields of PV1 that name a doctor, with the doctor's v3-ParticipationType. */
export const VISIT_DOCTORS: readonly (readonly [field: number, type: string])[] = [
  [7, 'ATND'],
  [8, 'REF'],
  [9, 'CON'],
  [17, 'ADM'],
  [52, 'PART'],
];
