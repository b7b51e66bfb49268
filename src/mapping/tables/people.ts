import type { Address, ContactPoint, HumanName, Patient } from 'fhir/r4.js';
import { table } from './table.js';

/** PID-8, table 0001. */
export const SEX = table<NonNullable<Patient['gender']>>({
  F: 'female',
  M: 'male',
  O: 'other',
  U: 'unknown',
  A: 'other',
  N: 'other',
  X: 'other',
});

/** XPN.7, table 0200. */
export const NAME_USE = table<NonNullable<HumanName['use']>>({
  L: 'official',
  R: 'official',
  D: 'usual',
  M: 'maiden',
  N: 'nickname',
  S: 'anonymous',
  MSK: 'anonymous',
  TEMP: 'temp',
  NAV: 'temp',
  NOUSE: 'old',
  BAD: 'old',
});

/** XAD.7, table 0190. */
export const ADDRESS_USE = table<NonNullable<Address['use']>>({
  H: 'home',
  B: 'work',
  O: 'work',
  C: 'temp',
  BA: 'old',
  BI: 'billing',
});

/** XAD.7, table 0190. */
export const ADDRESS_TYPE = table<NonNullable<Address['type']>>({ M: 'postal', SH: 'postal' });

/** XTN.2, table 0201. */
export const TELECOM_USE = table<NonNullable<ContactPoint['use']>>({
  PRN: 'home',
  ORN: 'home',
  VHN: 'home',
  WPN: 'work',
  PRS: 'mobile',
});

/** XTN.3, table 0202. CP is a phone whose use is `mobile`. */
export const TELECOM_SYSTEM = table<NonNullable<ContactPoint['system']>>({
  PH: 'phone',
  CP: 'phone',
  FX: 'fax',
  BP: 'pager',
  Internet: 'email',
  'X.400': 'email',
  MD: 'other',
  SAT: 'other',
  TDD: 'other',
  TTY: 'other',
});

/** PID-16, table 0002, to v3-MaritalStatus. */
export const MARITAL_STATUS = table<string>({
  A: 'L',
  E: 'L',
  D: 'D',
  M: 'M',
  S: 'S',
  W: 'W',
  P: 'T',
  G: 'T',
  R: 'T',
  N: 'A',
  I: 'I',
  B: 'U',
});

/** NK1-3, table 0063, to v3-RoleCode. */
export const RELATIONSHIP = table<string>({
  SEL: 'ONESELF',
  SPO: 'SPS',
  DOM: 'SIGOTHR',
  CHD: 'CHILD',
  GCH: 'GRNDCHILD',
  NCH: 'NCHILD',
  SCH: 'STPCHLD',
  FCH: 'CHLDFOST',
  PAR: 'PRN',
  MTH: 'MTH',
  FTH: 'FTH',
  GRP: 'GRPRN',
  EXF: 'EXT',
  SIB: 'SIB',
  BRO: 'BRO',
  SIS: 'SIS',
  FND: 'FRND',
});

/**
 * IN1-17, table 0063, to subscriber-relationship. v2 says what the insured is to the patient, and
 * FHIR what the patient is to the insured: where the mother is insured, the patient is a `child`.
 */
export const INSURED_RELATIONSHIP = table<string>({
  SEL: 'self',
  SPO: 'spouse',
  DOM: 'common',
  PAR: 'child',
  MTH: 'child',
  FTH: 'child',
  CHD: 'parent',
  NCH: 'parent',
  SCH: 'parent',
  FCH: 'parent',
  OTH: 'other',
});

/** Table 0136. */
export const YES_NO = table<boolean>({ Y: true, N: false });

const LANGUAGES =
  'ar:ara bn:ben da:dan de:deu:ger el:ell:gre en:eng es:spa fa:fas:per fi:fin fr:fra:fre he:heb ' +
  'hi:hin ht:hat it:ita ja:jpn ko:kor nl:nld:dut no:nor pa:pan pl:pol pt:por ru:rus so:som sv:swe ' +
  'tl:tgl tr:tur uk:ukr ur:urd vi:vie zh:zho:chi';

/** PID-15: ISO 639 codes of two and three letters, to BCP 47. */
export const LANGUAGE = table<string>(
  Object.fromEntries(
    LANGUAGES.split(' ').flatMap((codes) =>
      codes.split(':').map((code) => [code, codes.slice(0, 2)]),
    ),
  ),
);
