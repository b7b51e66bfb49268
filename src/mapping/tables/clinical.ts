import type { AllergyIntolerance, AllergyIntoleranceReaction, Observation } from 'fhir/r4.js';
import { table } from './table.js';

/** OBX-11, table 0085. O marks an answer given with the order, which nobody will revise. */
export const OBSERVATION_STATUS = table<Observation['status']>({
  F: 'final',
  O: 'final',
  U: 'final',
  V: 'final',
  A: 'amended',
  B: 'amended',
  C: 'corrected',
  P: 'preliminary',
  R: 'preliminary',
  S: 'preliminary',
  I: 'registered',
  X: 'cancelled',
  N: 'cancelled',
  W: 'entered-in-error',
  D: 'entered-in-error',
});

/** OBX-8: the codes of table 0078 that v3-ObservationInterpretation shares. */
export const INTERPRETATIONS: ReadonlySet<string> = new Set(
  '< > A AA B D DET H HH HU I IE IND L LL LU MS N ND NEG NR NS POS R RR S SDD U VS W WR'.split(' '),
);

/** AL1-2, table 0127. */
export const ALLERGEN_CATEGORY = table<NonNullable<AllergyIntolerance['category']>[number]>({
  DA: 'medication',
  FA: 'food',
  EA: 'environment',
  PA: 'environment',
  LA: 'environment',
  AA: 'biologic',
});

/** AL1-4, table 0128. */
export const ALLERGY_SEVERITY = table<NonNullable<AllergyIntoleranceReaction['severity']>>({
  SV: 'severe',
  MO: 'moderate',
  MI: 'mild',
});

/** AL1-4, table 0128. */
export const ALLERGY_CRITICALITY = table<NonNullable<AllergyIntolerance['criticality']>>({
  SV: 'high',
  MI: 'low',
});

/** DG1-6, table 0052, to condition-ver-status. */
export const DIAGNOSIS_TYPE = table<string>({ F: 'confirmed', W: 'provisional', A: 'provisional' });

/** The subtype of an ED or RP, table 0291, to a media type. */
export const MEDIA_TYPE = table<string>({
  PDF: 'application/pdf',
  JPEG: 'image/jpeg',
  JPG: 'image/jpeg',
  PNG: 'image/png',
  GIF: 'image/gif',
  TIFF: 'image/tiff',
  DICOM: 'application/dicom',
  HTML: 'text/html',
  RTF: 'application/rtf',
  XML: 'application/xml',
  PLAIN: 'text/plain',
  BASIC: 'audio/basic',
  POSTSCRIPT: 'application/postscript',
  'OCTET-STREAM': 'application/octet-stream',
});
