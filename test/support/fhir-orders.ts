import type { FhirClient } from '../../src/fhir/rest/client.js';

const typed = (code: string) => ({
  coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code }],
});

export const placerNumber = (value: string) => ({
  type: typed('PLAC'),
  system: 'urn:oid:2.999.2',
  value,
});

export const fhirPatient = (value = '1001', more: object = {}) => ({
  resourceType: 'Patient',
  identifier: [{ type: typed('MR'), system: 'urn:oid:2.999.1', value }],
  name: [{ family: 'Sample', given: ['Pat'] }],
  birthDate: '1980-01-02',
  ...more,
});

export const fhirOrder = (placer: string, patient: string, more: object = {}) => ({
  resourceType: 'ServiceRequest',
  identifier: [placerNumber(placer)],
  status: 'active',
  intent: 'order',
  code: { coding: [{ system: 'http://loinc.org', code: '2823-3', display: 'Potassium' }] },
  subject: { reference: patient },
  ...more,
});

/** An application that places and changes orders on a FHIR server. */
export function placerOn(client: FhirClient) {
  const create = async (resource: any) => {
    const request = { method: 'POST', url: resource.resourceType };
    return (await client.transaction([{ resource, request }]))[0].reference;
  };
  let patient: Promise<string> | undefined;
  return {
    create,
    /** Gives the order's reference. */
    place: async (placer: string, more: object = {}) =>
      create(fhirOrder(placer, await (patient ??= create(fhirPatient())), more)),
    async change(url: string, changes: object): Promise<void> {
      for (;;) {
        const resource = (await client.read(url))!;
        const request = { method: 'PUT', url, ifMatch: `W/"${resource.meta!.versionId}"` };
        try {
          return void (await client.transaction([
            { resource: { ...resource, ...changes }, request },
          ]));
        } catch (error: any) {
          if (error.kind !== 'conflict') throw error;
        }
      }
    },
  };
}
