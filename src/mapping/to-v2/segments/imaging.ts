import { hash } from 'node:crypto';
import type { CodeableConcept, Coding, ServiceRequest } from 'fhir/r4.js';
import type { Snapshot } from '../../../fhir/model/export-plan.js';
import { localCodingSystem, tableSystem } from '../../coding-systems.js';
import { table } from '../../tables/table.js';
import { coded } from '../datatypes/coded.js';
import { ei } from '../datatypes/identifier.js';
import { shortNumber } from '../numbers.js';
import type { Writer } from '../writer.js';

const DICOM_CODES = 'http://dicom.nema.org/resources/ontology/DCM';

/** DICOM's codes for protocols and the like are numbers. */
const DICOM_MODALITY = /^[A-Z]{2,8}$/;

/** What senders call a modality without naming DICOM. */
const MODALITIES = new Set('BMD CR CT DX MG MR MRI NM OT PET PT RF US XA XR'.split(' '));

/** The sections of table 0074 that are one modality. */
const SECTION_MODALITY = table<string>({
  CT: 'CT',
  NMR: 'MR',
  NMS: 'NM',
  CUS: 'US',
  OUS: 'US',
  RUS: 'US',
  VUS: 'US',
});

/** The modalities that the order names in its code, details or category, each once. */
export function modalitiesOf(order: ServiceRequest, w: Writer): Coding[] {
  // Looking for a modality is no reading of the other codes.
  const isModality = (view: Coding, isDetail: boolean): boolean => {
    const { system, code = '' } = w.reads.original(view);
    if (system === DICOM_CODES) return DICOM_MODALITY.test(code);
    const isSites = !system || system.startsWith(localCodingSystem(''));
    return isDetail && isSites && MODALITIES.has(code) && code !== 'OT' && code !== 'PT';
  };
  const among = (concepts: (CodeableConcept | undefined)[] = [], isDetail = false): Coding[] =>
    concepts.flatMap((concept) => concept?.coding ?? []).filter((one) => isModality(one, isDetail));
  const named = (order.category ?? []).flatMap(({ text = '' }) =>
    MODALITIES.has(text) ? { code: text } : [],
  );
  const all: Coding[] = [
    ...among([order.code]),
    ...among(order.orderDetail, true),
    ...among(order.category),
    ...named,
  ];
  return all.filter(({ code }, index) => all.findIndex((one) => one.code === code) === index);
}

/**
 * One IPC for each modality. Its first four fields are required, so those that the order lacks are
 * made from its key.
 */
export function writeIpc({ accession, study }: Snapshot, w: Writer): void {
  const { key, order } = w.graph;
  const named = modalitiesOf(order, w);
  const steps = named.length > 0 ? named : [modalityOfSection(order)];
  steps.forEach((modality, index) => {
    const { code, display, system = DICOM_CODES } = modality ?? {};
    w.add('IPC', {
      1: ei(accession, w) ?? shortNumber(key),
      2: shortNumber(`${key}\nprocedure`),
      3: study ?? madeUid(key),
      4: shortNumber(`${key}\nstep${index === 0 ? '' : index + 1}`),
      5: coded({ coding: [{ code, display, system }] }, 'IPC-5', w),
    });
  });
}

function modalityOfSection({ category = [] }: ServiceRequest): Coding | undefined {
  const section = category
    .flatMap(({ coding = [] }) => coding)
    .find(({ system }) => system === tableSystem('0074'));
  const code = SECTION_MODALITY.get(section?.code ?? '');
  return code ? { code } : undefined;
}

/** IHE's segment for the study UID of an ORM. */
export function writeZds({ study }: Snapshot, w: Writer): void {
  if (study) w.add('ZDS', { 1: [study, '', 'Application', 'DICOM'] });
}

/** Under 2.25, any 128 bits are a UID that needs no registration. */
function madeUid(key: string): string {
  return `2.25.${BigInt(`0x${hash('sha256', `${key}\nstudy`).slice(0, 32)}`)}`;
}
