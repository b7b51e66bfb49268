import type { Patient, Reference, ServiceRequest } from 'fhir/r4.js';
import type { ExportState, Snapshot } from '../../../fhir/model/export-plan.js';
import type { OrderGraph, Target } from '../../../fhir/model/order-graph.js';
import { contentDigest, termsOf } from './content.js';
import { namesOf } from './identity.js';
import { cancelledTask, progressOf, stateOf } from './order-state.js';
import { isTestOrder } from './eligibility.js';
import { numberOf, placerOf, studyOf } from '../../../mapping/to-v2/numbers.js';
import { patientOf, subjectKey } from '../../../mapping/to-v2/subject.js';

export const FORMAT_VERSION = 2;

export function snapshotOf(graph: OrderGraph, state: ExportState, last?: Snapshot): Snapshot {
  const { order, key } = graph;
  const patient = patientOf(graph);
  return {
    version: FORMAT_VERSION,
    state,
    content: contentDigest(graph),
    placer: last?.placer ?? placerOf(order, key),
    unnumbered: last?.unnumbered,
    borrowsNumber: last?.borrowsNumber,
    requisition: order.requisition,
    service: order.code,
    terms: termsOf(order),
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

/** What is learnt of an order without telling the destination. */
export function newsOf(graph: OrderGraph, last: Snapshot | undefined): Partial<Snapshot> {
  const { order } = graph;
  const progress = progressOf(graph);
  const task = cancelledTask(graph)?.id;
  return {
    filler: last?.ownFiller ? last.filler : (numberOf(order, 'FILL') ?? last?.filler),
    ownFiller: last?.ownFiller,
    accession: numberOf(order, 'ACSN') ?? last?.accession,
    study: studyOf(order) ?? last?.study,
    begun: progress === 'in-progress' || progress === 'completed' || last?.begun,
    test: isTestOrder(order) || last?.test,
    unfiltered: last?.unfiltered,
    answered: last?.answered,
    spentTask: task && (stateOf(order) === 'stopped' ? task : last?.spentTask),
    names: namesOf(order),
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
