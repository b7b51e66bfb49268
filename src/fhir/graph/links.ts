import type { Extension, FhirResource, Reference } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../model/names.js';

type Links = (Reference | undefined)[];

/** The references whose targets a v2 message can carry. No others are worth a request. */
export function linksOf(resource: FhirResource): Reference[] {
  return candidates(resource).filter((link) => link !== undefined);
}

function candidates(resource: FhirResource): Links {
  switch (resource.resourceType) {
    case 'ServiceRequest':
      return [
        resource.subject,
        resource.encounter,
        resource.requester,
        resource.performer,
        resource.reasonReference,
        resource.insurance,
        resource.supportingInfo,
        resource.specimen,
        resource.basedOn,
        resource.replaces,
        resource.note?.map(({ authorReference }) => authorReference),
        resource.extension?.filter(namesPerson).map(({ valueReference }) => valueReference),
      ].flat();
    case 'Encounter':
      return [
        ...(resource.participant ?? []).map(({ individual }) => individual),
        ...(resource.location ?? []).map(({ location }) => location),
      ];
    case 'PractitionerRole':
      return [resource.practitioner, resource.organization];
    case 'Location':
      return [resource.partOf];
    case 'Coverage':
      return [resource.subscriber, ...(resource.payor ?? [])];
    case 'Specimen':
      return [resource.collection?.collector];
    case 'Observation':
      return (resource.note ?? []).map(({ authorReference }) => authorReference);
    default:
      return [];
  }
}

function namesPerson({ url }: Extension): boolean {
  return url === `${EXTENSION_BASE}copy-to` || url === `${EXTENSION_BASE}entered-by`;
}
