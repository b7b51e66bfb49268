import type { Element, FhirResource, Reference } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../model/names.js';

type Links = (Reference | undefined)[];

const FOLLOWED_EXTENSIONS = new Set([
  ...['copy-to', 'entered-by', 'guarantor', 'next-of-kin'].map((name) => EXTENSION_BASE + name),
  'http://hl7.org/fhir/StructureDefinition/procedure-targetBodyStructure',
  'http://hl7.org/fhir/StructureDefinition/bodySite',
]);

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
        resource.locationReference,
        resource.note?.map(({ authorReference }) => authorReference),
        [resource, ...(resource.bodySite ?? [])].flatMap(inExtensions),
      ].flat();
    case 'Patient':
      return [
        ...(resource.link ?? [])
          .filter(({ type }) => type === 'replaced-by')
          .map(({ other }) => other),
        ...(resource.generalPractitioner ?? []),
      ];
    case 'Encounter':
      return [
        resource.subject,
        resource.account?.[0],
        ...(resource.participant ?? []).map(({ individual }) => individual),
        ...(resource.location ?? []).map(({ location }) => location),
      ];
    case 'Account':
      return (resource.guarantor ?? []).map(({ party }) => party);
    case 'PractitionerRole':
      return [resource.practitioner, resource.organization];
    case 'Location':
      return [resource.partOf];
    case 'Coverage':
      return [
        resource.beneficiary,
        resource.subscriber,
        resource.policyHolder,
        resource.payor,
      ].flat();
    case 'Specimen': {
      const { collector, bodySite } = resource.collection ?? {};
      return [resource.subject, collector, ...inExtensions(bodySite)];
    }
    case 'Observation':
      return [
        resource.subject,
        resource.focus,
        resource.performer,
        resource.hasMember,
        resource.note?.map(({ authorReference }) => authorReference),
      ].flat();
    case 'Condition':
      return [resource.subject, resource.asserter];
    case 'DocumentReference':
      return [resource.subject, resource.author].flat();
    case 'QuestionnaireResponse':
      return [resource.subject];
    case 'AllergyIntolerance':
    case 'BodyStructure':
    case 'RelatedPerson':
      return [resource.patient];
    default:
      return [];
  }
}

function inExtensions(element: Element | undefined): Links {
  return (element?.extension ?? [])
    .filter(({ url }) => FOLLOWED_EXTENSIONS.has(url))
    .map(({ valueReference }) => valueReference);
}
