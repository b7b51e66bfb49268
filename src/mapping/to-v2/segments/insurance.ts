import type { Coverage, CoverageClass } from 'fhir/r4.js';
import { follow, followAll } from '../../../fhir/model/order-graph.js';
import { repeat } from '../../../v2/write.js';
import { localCodingSystem, TERMINOLOGY } from '../../coding-systems.js';
import { SEX } from '../../tables/people.js';
import { codeFor, table } from '../../tables/table.js';
import { bareCode, coded, tableCode, type Coded } from '../datatypes/coded.js';
import { xadAll, xtnAll } from '../datatypes/contact.js';
import { cx, sendable } from '../datatypes/identifier.js';
import { organizationOf, xon } from '../datatypes/party.js';
import { isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';
import { namesOf } from './relatives.js';

/** For IN1-2 and IN1-3, which are required. */
const UNKNOWN = 'UNK';

/** FHIR says what the patient is to the insured, and IN1-17 what the insured is to the patient. */
const INSURED_IS = table<string>({
  self: 'SEL',
  spouse: 'SPO',
  common: 'DOM',
  child: 'PAR',
  parent: 'CHD',
  other: 'OTH',
  injured: 'OTH',
});

/** One IN1 for each Coverage that is in force: the primary one first, and one that has ended last. */
export function writeInsurance(w: Writer): void {
  const place = ({ order }: Coverage): number => order ?? Number.MAX_SAFE_INTEGER;
  const hasEnded = ({ period }: Coverage): number => Number(w.hasEnded(period));
  [...new Set(followAll(w.graph, w.graph.order.insurance, 'Coverage'))]
    .filter(
      (coverage) => isInForce(coverage, w) && isPatientsOwn(coverage, [coverage.beneficiary], w),
    )
    .sort((a, b) => hasEnded(a) - hasEnded(b) || place(a) - place(b))
    .forEach((coverage, index) => writeIn1(coverage, index + 1, w));
}

function isInForce(coverage: Coverage, w: Writer): boolean {
  const isVoid = ['cancelled', 'entered-in-error', 'draft'].includes(coverage.status);
  if (isVoid) w.leaveOut(coverage, `is ${coverage.status}`);
  return !isVoid;
}

function writeIn1(coverage: Coverage, setId: number, w: Writer): void {
  const { subscriber, period } = coverage;
  const classOf = (type: string): Partial<CoverageClass> =>
    coverage.class?.find((one) => one.type?.coding?.some(({ code }) => code === type)) ?? {};
  const plan = classOf('plan');
  const group = classOf('group');
  const payor = organizationOf(coverage.payor?.[0], w, true);
  const [payorId] = sendable(payor?.identifier);
  const insured =
    follow(w.graph, subscriber, 'Patient') ?? follow(w.graph, subscriber, 'RelatedPerson');
  const [memberId] = sendable(coverage.identifier);
  const planId = {
    coding: [{ system: localCodingSystem('L'), code: plan.value, display: plan.name }],
  };

  w.add('IN1', {
    1: setId,
    2: coded(plan.value ? planId : coverage.type, 'IN1-2', w) ?? [UNKNOWN, '', 'NULLFL'],
    3: payorId ? cx(payorId, w, 'XX') : UNKNOWN,
    4: payor?.name,
    5: xadAll(payor?.address, w, 1),
    7: xtnAll(payor?.telecom, w),
    8: group.value,
    9: group.name,
    11: repeat(xon(organizationOf(coverage.policyHolder, w, false), w)),
    12: w.day(period?.start, 'Coverage.period'),
    13: w.day(period?.end, 'Coverage.period'),
    15: coverage.type?.coding?.[0]?.code,
    16: namesOf(insured ?? {}, w) ?? subscriber?.display,
    17: insuredsRelationship(coverage, w),
    18: w.time(insured?.birthDate, "the subscriber's birthDate"),
    19: xadAll(insured?.address, w, 1),
    22: coverage.order,
    36: coverage.subscriberId ?? memberId?.value,
    43: codeFor(SEX, insured?.gender),
    49: memberId && cx(memberId, w, 'MB'),
  });
}

/** The code that a feed sent is the more exact: MTH, where FHIR has only `child`. */
function insuredsRelationship({ relationship }: Coverage, w: Writer): Coded | undefined {
  const system = `${TERMINOLOGY}subscriber-relationship`;
  const fhir = relationship?.coding?.find((one) => one.system === system || !one.system)?.code;
  const standard = tableCode(relationship, '0063') ?? INSURED_IS.get(fhir ?? '');
  const code = w.code('IN1-17', fhir, standard ?? bareCode(relationship, '0063'));
  if (!code || code !== standard || !w.since('2.3.1')) return [code];
  // The text of FHIR's code is of the other direction.
  const sent = relationship?.coding?.find((one) => one.code === code);
  return [code, sent?.display, 'HL70063'];
}
