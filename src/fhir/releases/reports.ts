// How DiagnosticReport and ImagingStudy differ from R4's in each release.
import { isSame } from '../model/json.js';
import { REPORT_NOTE_EXTENSION } from '../model/names.js';
import { ENCOUNTER_AS_CONTEXT } from './before-r4.js';
import { codes, each, inside } from './engine/conversions.js';
import { ABSENT, takeExtensions } from './engine/cross-version.js';
import { append, objects, take, text } from './engine/loose-json.js';
import { targets } from './engine/references.js';
import { convert } from './engine/reshape.js';
import type { Differences, Rule } from './engine/rule.js';
import { assumes, lacks, lacksModifier, rename, requires, single } from './engine/rules.js';

const DICOM_UID = 'urn:dicom:uid';

/** Before R4 the study's UID has an element of its own. It stays an identifier too, for searches. */
const STUDY_UID: Rule = {
  write(study) {
    const uid = objects(study.identifier).find(({ system }) => system === DICOM_UID);
    if (text(uid?.value)) study.uid = uid?.value;
    else study._uid = ABSENT;
  },
  read(study) {
    const value = take(study, 'uid');
    const identifiers = objects(study.identifier);
    if (!value || identifiers.some(({ system }) => system === DICOM_UID)) return;
    study.identifier = [{ system: DICOM_UID, value }, ...identifiers];
  },
};

const REQUIRES_EFFECTIVE: Rule = {
  write(report) {
    if ((report.effectiveDateTime ?? report.effectivePeriod) === undefined) {
      report._effectiveDateTime ??= ABSENT;
    }
  },
  read(report) {
    if (isSame(report._effectiveDateTime, ABSENT)) take(report, '_effectiveDateTime');
  },
};

const NOTES: Rule = {
  write(report) {
    const notes = takeExtensions(report, ({ url }) => url === REPORT_NOTE_EXTENSION);
    append(
      report,
      'note',
      notes.map(({ valueAnnotation }) => valueAnnotation),
    );
  },
  read(report) {
    const notes = objects(take(report, 'note'));
    const url = REPORT_NOTE_EXTENSION;
    append(
      report,
      'extension',
      notes.map((valueAnnotation) => ({ url, valueAnnotation })),
    );
  },
};

const REPORT_BEFORE_R4 = [
  targets('performer', 'Practitioner', 'Organization'),
  single('category'),
  lacks('resultsInterpreter'),
  rename({ media: 'image', conclusionCode: 'codedDiagnosis' }),
];

const STUDY_BEFORE_R4 = [
  lacksModifier('status', ['available', 'registered', 'unknown']),
  targets('subject', 'Patient'),
  rename({ subject: 'patient' }),
  STUDY_UID,
];

export const R5_REPORTS: Differences = {
  DiagnosticReport: [
    convert('status', codes({ adds: { modified: 'preliminary' } })),
    rename({ imagingStudy: 'study' }),
    NOTES,
  ],
};

export const STU3_REPORTS: Differences = {
  DiagnosticReport: [
    ...REPORT_BEFORE_R4,
    ENCOUNTER_AS_CONTEXT,
    convert('performer', each(inside('actor'))),
  ],
  ImagingStudy: [...STUDY_BEFORE_R4, ENCOUNTER_AS_CONTEXT],
};

export const DSTU2_REPORTS: Differences = {
  DiagnosticReport: [
    ...REPORT_BEFORE_R4,
    convert(
      'status',
      codes({ lacks: { preliminary: 'partial', amended: 'corrected', unknown: null } }),
    ),
    assumes('status', 'partial'),
    single('performer'),
    rename({ basedOn: 'request' }),
    requires('subject'),
    requires('performer'),
    requires('_issued'),
    REQUIRES_EFFECTIVE,
  ],
  ImagingStudy: [
    ...STUDY_BEFORE_R4,
    rename({ basedOn: 'order' }),
    lacks('encounter'),
    requires('_numberOfSeries'),
    requires('_numberOfInstances'),
  ],
};
