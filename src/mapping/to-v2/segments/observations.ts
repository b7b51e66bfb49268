import type { Annotation, DocumentReference, FhirResource, Observation } from 'fhir/r4.js';
import type { ObservationComponent, ObservationReferenceRange, Reference } from 'fhir/r4.js';
import { isSame } from '../../../fhir/model/json.js';
import { repeat, type Fields } from '../../../v2/write.js';
import { OBSERVATION_STATUS } from '../../tables/clinical.js';
import { codeFor, table } from '../../tables/table.js';
import { coded, nm } from '../datatypes/coded.js';
import { xadAll } from '../datatypes/contact.js';
import { partyOf, xcn, xon } from '../datatypes/party.js';
import { conceptWords, joined, labelled, nameOf, rangeWords, unitOf } from '../datatypes/words.js';
import { currentRecord, isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';
import { answerOf, answerWords, attachmentAnswer } from './answers.js';
import { writeNotes } from './notes.js';
import { birthSexOf } from './patient.js';
import { answerRows } from './questionnaires.js';

/** The OBXs of one resource, and the NTEs after them. */
interface Group {
  rows: Fields[];
  notes?: Annotation[];
  remarks: string[];
}

const BIRTH_SEX = table<string>({ F: 'Female', M: 'Male' });

/** One OBX for each answer, measurement and attachment that the order names. */
export function writeObservations(w: Writer): void {
  const groups = [...resourcesOf(w)].flatMap((resource) => groupOf(resource, w) ?? []);
  groups.push({ rows: birthSexRows(w), remarks: [] });

  // OBXs that share a code and a sub-id are read as the pieces of one value.
  const codeOf = (row: Fields): string => JSON.stringify(row[3]);
  const totals = new Map<string, number>();
  for (const code of groups.flatMap(({ rows }) => rows.map(codeOf))) {
    totals.set(code, (totals.get(code) ?? 0) + 1);
  }
  const counts = new Map<string, number>();
  let setId = 0;
  for (const { rows, notes, remarks } of groups) {
    for (const row of rows) {
      const code = codeOf(row);
      counts.set(code, (counts.get(code) ?? 0) + 1);
      setId++;
      // 2.3.1 requires a sub-id.
      const usual = row[4] ?? (w.destination.version === '2.3.1' ? setId : undefined);
      const subId = totals.get(code) === 1 ? usual : counts.get(code);
      w.add('OBX', { ...row, 1: setId, 4: subId, ...(w.isLoi && asLoiAnswer(row, subId)) });
    }
    writeNotes(notes, remarks, w);
  }
}

/** LOI marks each OBX of an order as an answer or as supporting information, within a group. */
function asLoiAnswer(row: Fields, subId: Fields[number]): Fields {
  return {
    4: typeof subId === 'number' ? ['', 1, subId] : undefined,
    11: row[11] === 'F' ? 'O' : row[11],
    29: row[29] ?? 'SCI',
  };
}

/** What the order names, with the members of each panel. */
function resourcesOf(w: Writer): Set<FhirResource> {
  const { supportingInfo = [], reasonReference = [] } = w.graph.order;
  const resources = new Set<FhirResource>();
  const add = (link: Reference): void => {
    const resource = w.graph.targets.get(link)?.resource;
    if (!resource || resources.has(resource)) return;
    resources.add(resource);
    if (resource.resourceType !== 'Observation' || resource.status === 'entered-in-error') return;
    for (const member of resource.hasMember ?? []) add(member);
  };
  [...supportingInfo, ...reasonReference].forEach(add);
  return resources;
}

function groupOf(resource: FhirResource, w: Writer): Group | undefined {
  let rows: Fields[] = [];
  const remarks = w.remarksOf(() => {
    if (resource.resourceType === 'Observation') rows = observationRows(resource, w);
    if (resource.resourceType === 'DocumentReference') rows = documentRows(resource, w);
    if (resource.resourceType === 'QuestionnaireResponse') rows = answerRows(resource, w);
  });
  if (rows.length > 0) {
    return {
      rows,
      remarks,
      notes: resource.resourceType === 'Observation' ? resource.note : undefined,
    };
  }
  // With no OBX to follow, they are the order's.
  for (const remark of remarks) w.remark(remark);
  return undefined;
}

function observationRows(observation: Observation, w: Writer): Fields[] {
  const { component = [], status } = observation;
  if (status === 'entered-in-error') {
    w.leaveOut(observation, 'is entered-in-error');
    return [];
  }
  const describe = (): string =>
    joined(
      ...[observation, ...component].map((part) =>
        [nameOf(part.code), answerWords(part)].filter(Boolean).join(': '),
      ),
      status !== 'final' && status,
    );
  if (
    !isPatientsOwn(
      observation,
      [observation.subject, ...personsInFocus(observation, w)],
      w,
      describe,
    )
  )
    return [];

  // Repetitions of OBX-5 become components that have their observation's code, or none.
  const isRepetition = ({ code }: ObservationComponent): boolean =>
    !code || isSame(code, observation.code);
  const isOnlyHolder =
    component.length > 0 && component.every(isRepetition) && !answerOf(observation, w);
  const parts: ObservationComponent[] = isOnlyHolder ? component : [observation, ...component];
  const common = circumstances(observation, w);
  return parts.flatMap((part, index): Fields[] => {
    const code = coded(part.code, 'OBX-3', w) ?? coded(observation.code, 'OBX-3', w);
    if (!code) {
      w.leaveOut(part, 'has no code');
      return [];
    }
    const [type, value, unit] = answerOf(part, w) ?? ['ST', undefined];
    const isNotAsked = part.dataAbsentReason?.coding?.[0]?.code === 'not-asked';
    const absence = isNotAsked ? undefined : conceptWords(part.dataAbsentReason);
    if (isNotAsked && part.dataAbsentReason) w.covers(part.dataAbsentReason);
    if (absence) w.remark(`No value for ${code[1] ?? code[0]}: ${absence}`);
    // A holder's own range and flags are those of its repetitions.
    const judged = (name: 'referenceRange' | 'interpretation'): ObservationComponent =>
      isOnlyHolder && !part[name] ? observation : part;
    return [
      {
        2: type,
        3: code,
        4: parts.length > 1 ? index + 1 : undefined,
        5: value,
        6: unit,
        7: referenceRange(judged('referenceRange').referenceRange?.[0], unitOf(part.valueQuantity)),
        8: repeat(...flagsOf(judged('interpretation'), w)),
        11: w.code(
          'OBX-11',
          status,
          isNotAsked ? 'N' : (codeFor(OBSERVATION_STATUS, status) ?? 'O'),
        ),
        ...common,
      },
    ];
  });
}

/** A focus may be a fetus or a donor, but also the patient's own pacemaker. */
function personsInFocus({ focus = [] }: Observation, w: Writer): Reference[] {
  return focus.filter((link) => {
    const type = w.graph.targets.get(link)?.resource.resourceType ?? link.type ?? link.reference;
    return type === undefined || /^urn:|Patient|RelatedPerson|Group/.test(type);
  });
}

/** When, by whom, how and where on the body. */
function circumstances(observation: Observation, w: Writer): Fields {
  const {
    effectiveDateTime,
    effectiveInstant,
    effectivePeriod,
    performer = [],
    bodySite,
  } = observation;
  const parties = performer.map((reference) => partyOf(reference, w));
  const laboratory = w.from('2.5.1', () => parties.find((one) => one.organization)?.organization);
  const hasSite = w.since('2.6');
  if (bodySite && !hasSite) w.remark(`Body site: ${conceptWords(bodySite) ?? ''}`);
  return {
    14: w.time(
      effectiveDateTime ?? effectiveInstant ?? effectivePeriod?.start,
      'Observation.effective',
    ),
    16: w.repeatFrom('2.3.1', parties, ({ person }) => xcn(person, w)),
    17: coded(observation.method, 'OBX-17', w),
    20: hasSite ? coded(bodySite, 'OBX-20', w) : undefined,
    23: xon(laboratory, w),
    24: xadAll(laboratory?.address, w, 1),
  };
}

/** OBX-7: `3.5-5.1`, `<14` or `>60`, with units only where they are not the value's. */
function referenceRange(
  range: ObservationReferenceRange | undefined,
  unit: string | undefined,
): string | undefined {
  if (!range) return undefined;
  const [low, high] = [nm(range.low?.value), nm(range.high?.value)];
  const isInOwnUnits = [range.low, range.high].every((limit) => (unitOf(limit) ?? unit) === unit);
  const plain = low && high ? `${low}-${high}` : low ? `>${low}` : high && `<${high}`;
  const limits = isInOwnUnits ? plain : rangeWords(range);
  const { text } = range;
  const repeatsLimits = [low, high].every((limit) => !limit || text?.includes(limit));
  return text && !repeatsLimits ? `${limits} (${text})` : (text ?? limits);
}

/** OBX-8. A judgement that is only words goes in a note. */
function flagsOf({ interpretation = [] }: ObservationComponent, w: Writer): string[] {
  return interpretation.flatMap((concept) => {
    const { code, system, display } = concept.coding?.[0] ?? {};
    const isFlag =
      code !== undefined && (!system || /v2-0078|Interpretation|^urn:ordergate:/.test(system));
    const hasWords =
      concept.text !== undefined && concept.text !== display && concept.text !== code;
    if (!isFlag || hasWords) w.remark(`Interpretation: ${conceptWords(concept) ?? ''}`);
    return isFlag ? code : [];
  });
}

function documentRows(document: DocumentReference, w: Writer): Fields[] {
  const { status, docStatus, description, type } = document;
  const isWrong = status === 'entered-in-error' || docStatus === 'entered-in-error';
  if (isWrong || status === 'superseded') {
    w.leaveOut(document, isWrong ? 'is entered-in-error' : 'is superseded');
    return [];
  }
  if (!isPatientsOwn(document, [document.subject], w)) return [];
  const rows = (document.content ?? []).flatMap(({ attachment }): Fields[] => {
    const answer = attachment && attachmentAnswer(attachment);
    if (!answer) {
      if (attachment) w.leaveOut(attachment, 'has neither data nor a url');
      return [];
    }
    const code = coded(type, 'OBX-3', w);
    const title = labelled('Title', attachment.title);
    if (code && title) w.remark(title);
    return [
      {
        2: answer[0],
        3: code ?? ['', attachment.title ?? description ?? 'Attachment'],
        5: answer[1],
        11: docStatus === 'preliminary' ? 'P' : docStatus === 'amended' ? 'C' : 'F',
        14: w.time(attachment.creation ?? document.date, 'DocumentReference.date'),
        16: w.repeatFrom('2.3.1', document.author, (author) => xcn(author, w)),
      },
    ];
  });
  const isTitle = !type && !document.content?.some(({ attachment }) => attachment?.title);
  if (description && !isTitle) w.remark(description);
  return rows;
}

/** PID-8 is the sex for administration, and a lab's reference ranges may need the other. */
function birthSexRows(w: Writer): Fields[] {
  const code = birthSexOf(currentRecord(w));
  if (!code) return [];
  const name = BIRTH_SEX.get(code);
  const coding = name ? [code, name, 'HL70001'] : [code, '', 'NULLFL'];
  const type = w.since('2.6') || w.isLoi ? 'CWE' : 'CE';
  return [{ 2: type, 3: ['76689-9', 'Sex assigned at birth', 'LN'], 5: coding, 11: 'F' }];
}
