// R4 moved HL7's code systems from hl7.org/fhir to terminology.hl7.org.
import { lookUp, text } from './engine/loose-json.js';
import type { Rule } from './engine/rule.js';

export const TERMINOLOGY = 'http://terminology.hl7.org/CodeSystem/';
export const CORE = 'http://hl7.org/fhir/';

/** Before R4, these codes of table 0203 had a system of their own. */
const IDENTIFIER_TYPES = 'PLAC FILL UDI SNO SB';

/** The systems, other than v2's and v3's, that the translated resources bind to. */
const MOVED = `admit-source condition-category contactentity-type data-absent-reason diet
  discharge-disposition encounter-special-arrangements encounter-type location-physical-type
  observation-category organization-type participant-type practitioner-role referencerange-meaning`;

/** Codes that a system gained after STU3. They keep R4's URI, as the old system never had them. */
const AFTER_STU3: Readonly<Record<string, string>> = {
  'data-absent-reason': `asked-unknown temp-unknown asked-declined not-applicable as-text
    not-a-number negative-infinity positive-infinity not-permitted`,
  'observation-category': 'activity',
  'organization-type': 'pay',
  'v2-0119': 'NR RA RC RD SQ SU',
  'v2-0123': 'M N',
  'v2-0203': 'AC BCFN DC DCFN FDR FDRFN OBI PHC PHE PHO SNBSN STN TRL XV',
  'v2-0370': 'A',
  'v2-0411': 'CG NDBS',
  'v2-0550': 'JUGE',
  'v2-0912': 'AAP AC AHP APO EARI EPRI PPH RHP RPO',
  'v3-ActCode': 'OBSENC MST SPI BH COGN DVD EMOTDIS MH PSYTHPN SUD ETHUD OPIOIDUD VIO PHY',
  'v3-ActReason': 'HTEST BTG ERTREAT COC',
  'v3-GTSAbbreviation': 'BED MO Q1H Q2H Q3H Q8H WK',
  'v3-ObservationInterpretation': 'NCL',
};

/** Those that it gained in STU3. */
const AFTER_DSTU2: Readonly<Record<string, string>> = {
  'condition-category': 'problem-list-item encounter-diagnosis',
  'data-absent-reason': 'not-performed',
  'location-physical-type': 'si wa',
  'v3-GTSAbbreviation': 'Q4H Q6H QD QOD',
  'v3-NullFlavor': 'NAVU',
  'v3-ObservationInterpretation': 'HU LU HM E OBX',
};

export const STU3_SYSTEMS = oldSystems([AFTER_STU3]);
export const DSTU2_SYSTEMS = oldSystems([AFTER_STU3, AFTER_DSTU2]);

/** For Coding: its system under the URI that it had before R4. */
function oldSystems(laterCodes: Readonly<Record<string, string>>[]): Rule {
  return {
    write(coding) {
      const name = nameAfter(TERMINOLOGY, coding.system);
      if (!name || laterCodes.some((table) => lists(lookUp(table, name), coding.code))) return;
      if (name === 'v2-0203' && lists(IDENTIFIER_TYPES, coding.code)) {
        coding.system = `${CORE}identifier-type`;
      } else if (/^v[23]-/.test(name)) {
        coding.system = CORE + name.replace('-', '/');
      } else if (lists(MOVED, name)) {
        coding.system = CORE + name;
      }
    },
    read(coding) {
      const name = nameAfter(CORE, coding.system);
      if (!name) return;
      if (name === 'identifier-type') coding.system = `${TERMINOLOGY}v2-0203`;
      else if (/^v[23]\//.test(name)) coding.system = TERMINOLOGY + name.replace('/', '-');
      else if (lists(MOVED, name)) coding.system = TERMINOLOGY + name;
    },
  };
}

function nameAfter(base: string, system: unknown): string | undefined {
  const uri = text(system);
  return uri?.startsWith(base) ? uri.slice(base.length) : undefined;
}

function lists(words: string | undefined, word: unknown): boolean {
  return words?.split(/\s+/).includes(word as string) ?? false;
}
