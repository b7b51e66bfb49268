import type { Patient, Reference, ServiceRequest } from 'fhir/r4.js';
import type { ExportState, Snapshot } from '../../../fhir/model/export-plan.js';
import { isJsonObject } from '../../../fhir/model/json.js';
import type { OrderGraph, Target } from '../../../fhir/model/order-graph.js';
import { contentDigest } from './content.js';
import { isTestOrder } from './eligibility.js';
import { numberOf, placerOf, studyOf } from '../../../mapping/to-v2/numbers.js';
import { patientOf, subjectKey } from '../../../mapping/to-v2/subject.js';

const FORMAT_VERSION = 1;

/** A snapshot is damaged, or was stored by a later release of the gateway. */
export class SnapshotError extends Error {}

export function parseSnapshot(text: string): Snapshot {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new SnapshotError('the record of what was last exported is not JSON');
  }
  if (isJsonObject(value) && value.version === FORMAT_VERSION && isJsonObject(value.placer)) {
    return value as unknown as Snapshot;
  }
  throw new SnapshotError(
    `the record of what was last exported is not of format ${FORMAT_VERSION}; upgrade ordergate`,
  );
}

export function snapshotOf(graph: OrderGraph, state: ExportState, last?: Snapshot): Snapshot {
  const { order, key } = graph;
  const patient = patientOf(graph);
  return {
    version: FORMAT_VERSION,
    state,
    content: contentDigest(graph),
    placer: last?.placer ?? placerOf(order, key),
    requisition: order.requisition,
    service: order.code,
    subject: subjectKey(graph),
    patient: patient && {
      identifier: patient.identifier,
      name: patient.name,
      birthDate: patient.birthDate,
      gender: patient.gender,
    },
    ...newsOf(graph, last),
  };
}

/** What is learnt of an order without telling the destination, and never unlearnt. */
export function newsOf(
  { order, progress }: OrderGraph,
  last: Snapshot | undefined,
): Pick<
  Snapshot,
  'filler' | 'ownFiller' | 'accession' | 'study' | 'begun' | 'test' | 'unfiltered'
> {
  return {
    filler: last?.ownFiller ? last.filler : (numberOf(order, 'FILL') ?? last?.filler),
    ownFiller: last?.ownFiller,
    accession: numberOf(order, 'ACSN') ?? last?.accession,
    study: studyOf(order) ?? last?.study,
    begun: progress === 'in-progress' || progress === 'completed' || last?.begun,
    test: isTestOrder(order) || last?.test,
    unfiltered: last?.unfiltered,
  };
}

/** The order as the destination knows it, for a cancel when the order itself cannot be used. */
export function graphFromSnapshot(key: string, snapshot: Snapshot): OrderGraph {
  const { requisition, service, patient } = snapshot;
  const subject: Reference = { reference: snapshot.subject };
  const targets = new Map<Reference, Target>();
  if (patient) {
    const resource: Patient = { resourceType: 'Patient', ...patient };
    targets.set(subject, { key: snapshot.subject, resource });
  }
  const order: ServiceRequest = {
    resourceType: 'ServiceRequest',
    status: 'revoked',
    intent: 'order',
    requisition,
    code: service,
    subject,
  };
  return { key, order, specimens: [], targets };
}
