// The values that have another form in DSTU2. Systems have their old URIs here.
import type { JsonObject } from '../../model/json.js';
import { CORE, TERMINOLOGY } from '../code-systems.js';
import { classesAs, codeIn, conceptOf, type Conversion } from '../engine/conversions.js';
import { codings, items, lookUp, object, objects, text } from '../engine/loose-json.js';
import { reshape, retype } from '../engine/reshape.js';

export const FAMILY_AS_LIST: Conversion = {
  write: (family) => [family],
  read: (parts) => text(items(parts).filter(text).join(' ')),
};

export const DATE_ALONE: Conversion = {
  write: (dateTime) => text(dateTime)?.slice(0, 'YYYY-MM-DD'.length),
  read: (date) => date,
};

export const TEXT_AS_NUMBER: Conversion = {
  write: (digits) => (/^0*[1-9]\d{0,8}$/.test(text(digits) ?? '') ? Number(digits) : undefined),
  read: (number) => (typeof number === 'number' ? String(number) : undefined),
};

export const BOOLEAN_AS_CONCEPT = retype('valueBoolean', 'valueCodeableConcept', (yes) =>
  conceptOf(`${CORE}v2/0136`, yes ? 'Y' : 'N'),
);

/** A Timing has one event at most, which is a meal or sleep, and then no frequency. */
export const EVENT_TIMING = reshape({
  r4: ['when', 'frequency'],
  native: ['when', 'frequency'],
  write({ when, frequency }) {
    const [event, ...others] = items(when);
    const fits = others.length === 0 && /^(HS|WAKE|[AP]?C[MDV]?)$/.test(text(event) ?? '');
    return frequency === undefined && fits ? { when: event } : { frequency };
  },
  read: ({ when, frequency }) => ({ when: items(when), frequency }),
});

export const ENTITY_AS_URI = reshape({
  r4: ['what'],
  native: ['reference', 'display'],
  write: ({ what }) => ({ reference: object(what).reference, display: object(what).display }),
  read: ({ reference, display }) => ({ what: { reference, display } }),
});

const MARITAL_CODES = new Set<unknown>(['A', 'D', 'I', 'L', 'M', 'P', 'S', 'T', 'W']);

/** HAPI wants every coding of a concept with a required binding to be in the value set. */
function boundTo(isAllowed: (coding: JsonObject) => boolean): Conversion['write'] {
  return (concepts) =>
    objects(concepts)
      .map((concept) => ({ ...concept, coding: codings(concept).filter(isAllowed) }))
      .find(({ coding }) => coding.length > 0);
}

export const MARITAL_STATUS: Conversion = {
  write: boundTo(
    ({ system, code }) =>
      (system === `${CORE}v3/MaritalStatus` && MARITAL_CODES.has(code)) ||
      (system === `${CORE}marital-status` && code === 'U') ||
      (system === `${CORE}v3/NullFlavor` && code === 'UNK'),
  ),
  read: (concept) => concept,
};

/** One relationship, from the systems that DSTU2 requires. */
export const RELATIONSHIP: Conversion = {
  write: boundTo(
    ({ system }) =>
      system === `${CORE}v3/RoleCode` || system === `${CORE}patient-contact-relationship`,
  ),
  read: items,
};

/** DSTU2's classes of encounter, with their codes in v3's ActCode. The first that fits is written. */
const CLASSES: Readonly<Record<string, string[]>> = {
  inpatient: ['IMP', 'ACUTE', 'NONAC'],
  ambulatory: ['AMB'],
  outpatient: ['AMB'],
  emergency: ['EMER'],
  home: ['HH'],
  field: ['FLD'],
  daytime: ['SS'],
  virtual: ['VR'],
};

export const ENCOUNTER_CLASS: Conversion = {
  write(coding) {
    const code = codeIn({ coding }, `${CORE}v3/ActCode`) ?? '';
    return Object.keys(CLASSES).find((name) => CLASSES[name]?.includes(code)) ?? 'other';
  },
  read(name) {
    const code = lookUp(CLASSES, name)?.[0];
    return code
      ? { system: `${CORE}v3/ActCode`, code }
      : { system: `${CORE}v3/NullFlavor`, code: 'OTH' };
  },
};

const CLASS_KINDS = ['group', 'plan', 'subPlan'];
const FLAT_CLASSES = classesAs(CLASS_KINDS);

export const COVERAGE_CLASSES = reshape({
  r4: ['class'],
  native: CLASS_KINDS,
  write: (coverage) => object(FLAT_CLASSES.write(coverage.class)),
  read: (flat) => ({ class: FLAT_CLASSES.read(flat) }),
});

export const ALLERGY_CATEGORY: Conversion = {
  write: (categories) => items(categories).map((code) => (code === 'biologic' ? 'other' : code))[0],
  read: (category) => (category === 'other' ? undefined : [category]),
};

const CLINICAL = `${TERMINOLOGY}allergyintolerance-clinical`;
const VERIFICATION = `${TERMINOLOGY}allergyintolerance-verification`;

/** The one status of an allergy, as R4's two. The first that fits is written. */
const ALLERGY_STATUSES: Readonly<Record<string, { clinical?: string; verification?: string }>> = {
  'entered-in-error': { verification: 'entered-in-error' },
  refuted: { clinical: 'inactive', verification: 'refuted' },
  inactive: { clinical: 'inactive' },
  resolved: { clinical: 'resolved' },
  confirmed: { clinical: 'active', verification: 'confirmed' },
  unconfirmed: { clinical: 'active', verification: 'unconfirmed' },
  active: { clinical: 'active' },
};

export const ALLERGY_STATUS = reshape({
  r4: ['clinicalStatus', 'verificationStatus'],
  native: ['status'],
  write: ({ clinicalStatus, verificationStatus }) => ({
    status: Object.entries(ALLERGY_STATUSES).find(([, { clinical, verification }]) =>
      verification
        ? verification === codeIn(verificationStatus, VERIFICATION)
        : clinical === codeIn(clinicalStatus, CLINICAL),
    )?.[0],
  }),
  read({ status }): JsonObject {
    const { clinical, verification } = lookUp(ALLERGY_STATUSES, status) ?? {};
    return {
      clinicalStatus: conceptOf(CLINICAL, clinical),
      verificationStatus: conceptOf(VERIFICATION, verification),
    };
  },
});
