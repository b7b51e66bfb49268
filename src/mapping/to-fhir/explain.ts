import { isJsonObject } from '../../fhir/model/json.js';
import type { AdtMessage } from '../../fhir/model/adt-message.js';
import type { Draft } from '../../fhir/model/order-message.js';
import type { ReportDraft } from '../../fhir/model/result-message.js';
import { Message, type Leaf, type Segment } from '../../v2/message.js';
import { formatPosition, Hl7Error, type Position } from '../../v2/problem.js';
import { mapByKind, type Mapped } from './message.js';
import type { MappedMessage } from './messages/order.js';
import type { FeedMapping } from './settings.js';

// A field's destination is found by experiment: map the message again with that field altered,
// and see which elements differ. So the report cannot drift from the mapping, which knows nothing
// of it and pays nothing for it.

/** What became of one filled field. */
export interface FieldUse {
  /** Such as `PID-3` or `OBX[2]-5`. */
  field: string;
  /** As written. */
  text: string;
  /** The FHIR elements that depend on it, such as `Patient.identifier`. None if it is unused. */
  elements: string[];
  /** Of a field that is used, the filled parts that are not, such as `PID-5.9`. */
  unused: string[];
}

export type Explanation = Mapped & { fields: FieldUse[] };

interface FilledField {
  position: Position & { field: number };
  leaves: Leaf[];
}

/** Each element's values, joined. */
type Fingerprint = Map<string, string>;

/** Above this, a field is altered in all segments of one name at once, to keep the time linear. */
const MAX_SEGMENTS_PROBED_SINGLY = 150;
const BACKBONES = new Set(['collection', 'container', 'hospitalization']);
const MATCHING = 'matching and ordering';
const CHECKED = 'checked on receipt';
/** These decide how a message is decoded and answered, and so show in no resource. */
const READ_AT_INTAKE = new Set(['MSH-11', 'MSH-12', 'MSH-15', 'MSH-16', 'MSH-18']);

/** The mapped message, and for each filled field the FHIR elements that it went to. */
export function explainMapping(message: Message, feed: FeedMapping): Explanation {
  const mapped = mapByKind(message, feed);
  const lenient: FeedMapping = { ...feed, strict: false, unmappedService: 'warn' };
  const text = message.toString();
  const limits = { segments: Infinity, repetitions: Infinity };
  const copy = (): Message => new Message(text, limits, message.charset);

  const tracked = copy();
  tracked.trackReads();
  const original = fingerprint(mapByKind(tracked, lenient));
  const filled = filledFields(tracked);

  const singly = message.segments.length <= MAX_SEGMENTS_PROBED_SINGLY;
  const probeOf = ({ position }: FilledField): string =>
    formatPosition(singly ? position : { ...position, sequence: 1 });
  const probes = new Map<string, FilledField[]>();
  for (const field of filled.filter(isRead)) {
    const fields = probes.get(probeOf(field)) ?? [];
    probes.set(probeOf(field), fields);
    fields.push(field);
  }
  const outcomes = new Map<string, string[]>();
  for (const [name, fields] of probes) outcomes.set(name, probe(copy(), fields, lenient, original));

  const fields = filled.map((field): FieldUse => {
    const { position, leaves } = field;
    const mappedTo = (isRead(field) && outcomes.get(probeOf(field))) || [];
    const isForIntake = mappedTo.length === 0 && READ_AT_INTAKE.has(formatPosition(position));
    const elements = isForIntake ? [CHECKED] : mappedTo;
    const unused = mappedTo.length > 0 ? leaves.filter(({ read }) => !read) : [];
    return {
      field: formatPosition(position),
      text: segmentAt(message, position).rawField(position.field),
      elements,
      unused: unused.map((leaf) => formatPosition(leaf.position)),
    };
  });
  return { ...mapped, fields };
}

function isRead({ leaves }: FilledField): boolean {
  return leaves.some(({ read }) => read);
}

function segmentAt(message: Message, { segment, sequence }: Position): Segment {
  return message.all(segment)[sequence - 1] as Segment;
}

function filledFields(message: Message): FilledField[] {
  const fields = new Map<string, FilledField>();
  for (const leaf of message.leaves()) {
    const { segment, sequence, field = 0 } = leaf.position;
    const position = { segment, sequence, field };
    const name = formatPosition(position);
    const entry: FilledField = fields.get(name) ?? { position, leaves: [] };
    fields.set(name, entry);
    entry.leaves.push(leaf);
  }
  return [...fields.values()];
}

function probe(
  message: Message,
  fields: FilledField[],
  feed: FeedMapping,
  original: Fingerprint,
): string[] {
  for (const { position, leaves } of fields) {
    const segment = segmentAt(message, position);
    for (const leaf of leaves) {
      const place = { repetition: 1, component: 1, ...leaf.position, field: position.field };
      if (leaf.read) segment.set(place, altered(leaf));
    }
  }
  try {
    const changed = fingerprint(mapByKind(message, feed));
    const names = new Set([...original.keys(), ...changed.keys()]);
    const altered = [...names].filter(
      (name) => original.get(name) !== changed.get(name) && original.has(name),
    );
    return altered.length > 1 ? altered.filter((name) => name !== MATCHING) : altered;
  } catch (error) {
    if (error instanceof Hl7Error) return [CHECKED];
    throw error;
  }
}

/** Another value, with which the message is still accepted and keeps its shape. */
function altered({ position, text }: Leaf): string {
  const field = `${position.segment}-${position.field}`;
  if (field === 'ORC-1') return text === 'NW' ? 'PA' : text === 'SC' ? 'SR' : 'SC';
  if (text === '""') return '';
  return `${text}x`;
}

type Add = (element: string, value: unknown) => void;

function fingerprint({ kind, mapped }: Mapped): Fingerprint {
  const values: Fingerprint = new Map();
  const subject = kind === 'adt' ? mapped.events[0]?.subject : mapped.subject;
  const add: Add = (element, value) => {
    if (value !== undefined)
      values.set(element, `${values.get(element) ?? ''}\n${spell(value, subject?.fullUrl)}`);
  };
  if (kind === 'results') for (const report of mapped.reports) addReport(report, add);
  if (kind === 'adt') addAdt(mapped, add);
  else addOrders(mapped, add);
  return values;
}

function addDrafts(drafts: Draft[], add: Add): void {
  for (const { resource, cleared = [] } of drafts) {
    const type = resource.resourceType;
    for (const [name, value] of Object.entries(resource) as [string, unknown][]) {
      for (const [path, part] of subdivide(name, value)) add(`${type}.${path}`, part);
    }
    for (const element of cleared) add(`${type}.${element}`, 'cleared');
  }
}

function addReport(report: ReportDraft, add: Add): void {
  const { results, sections, isNarrative, study, parent } = report;
  const observations = results.flatMap((result) => result.observations);
  addDrafts([report, ...observations, ...(study ? [study] : [])], add);
  const attachments = results.flatMap((result) => result.attachments);
  const narrative = isNarrative ? sections.map(({ text }) => text).join('\n') : '';
  if (narrative || attachments[0]) add('DiagnosticReport.presentedForm', [narrative, attachments]);
  add('Observation.derivedFrom', parent?.key);
  add(
    MATCHING,
    results.map(({ key, status }) => [key, status]),
  );
}

function addAdt({ source, events }: AdtMessage, add: Add): void {
  for (const { subject, shared, patientParts, merges, renumbers, moves = [] } of events) {
    addDrafts([subject, ...shared, ...patientParts], add);
    add('Patient.link', merges?.identity);
    add('the merged Patient.name', merges?.name);
    add('Patient.identifier', renumbers?.identity);
    for (const { from, visit, account, newAccount, newNumber } of moves) {
      add('which visits move', [from, visit, account]);
      add('Encounter.account', newAccount);
      add('Encounter.identifier', newNumber);
    }
  }
  add('the ledger', [source.sender, source.controlId, source.sentAt]);
}

function addOrders(mapped: MappedMessage, add: Add): void {
  const { source, subject, shared, patientParts, orders, answers } = mapped;
  const parts = orders.flatMap((order) => order.parts);
  addDrafts([...orders, ...(subject ? [subject] : []), ...shared, ...patientParts, ...parts], add);

  // What delivery makes of the rest.
  for (const { event, parent, deleted, steps, collection } of orders) {
    const meaning = { ...event, at: undefined, resultStatus: event.resultStatus?.state };
    add('ServiceRequest.status', meaning);
    add('Task.status', meaning);
    add('ServiceRequest.basedOn', parent);
    add(MATCHING, [event.at, steps, collection?.at]);
    add(
      'what is taken off the order',
      deleted?.map(({ key }) => key),
    );
  }
  add('Provenance.agent', source.sender);
  add('Provenance.entity', [source.type, source.controlId]);
  add('Provenance.recorded', source.sentAt);
  add('Task.note', source.refusal);
  add('the message that is answered', answers);
}

/** An element, or the children of one that is only a holder for them. */
function subdivide(name: string, value: unknown): [path: string, value: unknown][] {
  if (name === 'resourceType') return [];
  const items = [value].flat().filter(isJsonObject);
  if (name === 'extension') {
    return items.map((item) => [`extension(${String(item.url).split('/').at(-1)})`, item]);
  }
  if (!BACKBONES.has(name)) return [[name.replace(/^_/, ''), value]];
  return items.flatMap((item) =>
    Object.entries(item).map(([child, part]): [string, unknown] => [`${name}.${child}`, part]),
  );
}

// A reference's URL depends on how many came before it, and a patient's name is on most resources.
function spell(value: unknown, subjectUrl: string | undefined): string {
  return JSON.stringify(value, (_name, item: unknown) => {
    if (!isJsonObject(item) || typeof item.reference !== 'string') return item;
    return item.reference === subjectUrl ? 'subject' : ['reference', item.display];
  });
}
