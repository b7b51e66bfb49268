import type { Coverage } from 'fhir/r4.js';
import { follow, followAll } from '../../../fhir/model/order-graph.js';
import { SUBSCRIBER_RELATIONSHIP } from '../../tables/people.js';
import { codeFor } from '../../tables/table.js';
import { coded, tableCode } from '../datatypes/coded.js';
import { byStanding, xad, xpn } from '../datatypes/contact.js';
import { cx, sendable } from '../datatypes/identifier.js';
import { organizationOf } from '../datatypes/party.js';
import type { Writer } from '../writer.js';

/** For IN1-2 and IN1-3, which are required. */
const UNKNOWN = 'UNK';

/** One IN1 for each Coverage, the primary one first. */
export function writeInsurance(w: Writer): void {
  const { insurance = [] } = w.graph.order;
  for (const reference of insurance) w.expect(reference, 'insurance', 'Coverage');
  const place = ({ order }: Coverage): number => order ?? Number.MAX_SAFE_INTEGER;
  followAll(w.graph, insurance, 'Coverage')
    .sort((a, b) => place(a) - place(b))
    .forEach((coverage, index) => writeIn1(coverage, index + 1, w));
}

function writeIn1(coverage: Coverage, setId: number, w: Writer): void {
  const { subscriber, relationship, period } = coverage;
  const classOf = (type: string): { value?: string; name?: string } =>
    coverage.class?.find((one) => one.type?.coding?.some(({ code }) => code === type)) ?? {};
  const plan = classOf('plan');
  const group = classOf('group');
  const payor = organizationOf(coverage.payor?.[0], w, true);
  const [payorId] = sendable(payor?.identifier);
  const insured =
    follow(w.graph, subscriber, 'Patient') ?? follow(w.graph, subscriber, 'RelatedPerson');
  const [name] = byStanding([...(insured?.name ?? []), { text: subscriber?.display }]);
  const fhirRelationship = relationship?.coding?.[0]?.code;
  const standardRelationship =
    tableCode(relationship, '0063') ?? codeFor(SUBSCRIBER_RELATIONSHIP, fhirRelationship);
  const [memberId] = sendable(coverage.identifier);
  const day = (value: string | undefined): string | undefined =>
    w.time(value?.slice(0, 10), 'Coverage.period');

  w.add('IN1', {
    1: setId,
    2:
      coded(
        plan.value ? { coding: [{ code: plan.value, display: plan.name }] } : coverage.type,
        'IN1-2',
        w,
      ) ?? UNKNOWN,
    3: payorId ? cx(payorId, w, 'XX') : UNKNOWN,
    4: payor?.name,
    5: payor?.address?.[0] && xad(payor.address[0]),
    8: group.value,
    9: group.name,
    12: day(period?.start),
    13: day(period?.end),
    15: coverage.type?.coding?.[0]?.code,
    16: name && xpn(name),
    17: w.code('IN1-17', fhirRelationship, standardRelationship),
    18: w.time(insured?.birthDate, "the subscriber's birthDate"),
    19: insured?.address?.[0] && xad(insured.address[0]),
    36: coverage.subscriberId ?? memberId?.value,
    49: memberId && cx(memberId, w, 'MB'),
  });
}
