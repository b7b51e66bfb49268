import type { OrderGraph } from '../../../../src/fhir/model/order-graph.js';
import { fhirOrder, fhirPatient } from '../../../support/fhir-orders.js';

export const LIS = { name: 'lis', message: 'ORM^O01', version: '2.5.1' };

/** The potassium order W1 of one patient, with changes to the order and to what is around it. */
export function graphOf(changes: object = {}, { patient = fhirPatient(), ...around }: any = {}) {
  const order: any = fhirOrder('W1', 'Patient/1', changes);
  const targets = new Map([[order.subject, { key: order.subject.reference, resource: patient }]]);
  return { key: 'ServiceRequest/1', order, specimens: [], targets, ...around } as OrderGraph;
}

export const fillerNumber = (value: string) => ({
  type: { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code: 'FILL' }] },
  system: 'urn:oid:2.999.3',
  value,
});
