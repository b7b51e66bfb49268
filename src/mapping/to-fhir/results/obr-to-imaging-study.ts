import type { Identifier, ImagingStudy, Reference } from 'fhir/r4.js';
import { identifierType } from '../../../fhir/model/identifiers.js';
import type { OrderDraft, SharedDraft } from '../../../fhir/model/order-message.js';
import type { Context } from '../context.js';
import type { ReportGroup } from './grouping.js';

const DICOM_UID = 'urn:dicom:uid';
const UID = /^[0-2](?:\.(?:0|[1-9]\d*)){3,}$/;

/** The study that a report names in ZDS-1, IPC-3, or an OBX with DICOM's code for a study. */
export function obrToImagingStudy(
  context: Context,
  group: ReportGroup,
  { resource: { identifier = [] } }: OrderDraft,
): SharedDraft<ImagingStudy> | undefined {
  const value = identifier.find(({ system }) => system === DICOM_UID)?.value ?? uidInResult(group);
  if (!value) return undefined;
  const uid: Identifier = { system: DICOM_UID, value };
  const resource: ImagingStudy = {
    resourceType: 'ImagingStudy',
    meta: context.meta,
    identifier: [uid, ...identifier.filter((number) => identifierType(number) === 'ACSN')],
    status: 'available',
    subject: context.subject as Reference,
    encounter: context.encounter,
  };
  return { fullUrl: context.newUrl(), resource, identity: [uid] };
}

function uidInResult({ results }: ReportGroup): string | undefined {
  const found = results.find(
    ({ obx }) =>
      (obx.peek(3) === '113014' ||
        obx.peek(3) === '110180' ||
        /^study instance uid$/i.test(obx.peek(3, 2))) &&
      UID.test(obx.peek(5)),
  );
  return found && `urn:oid:${found.obx.text(5)}`;
}
