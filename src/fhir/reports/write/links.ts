// What a report is linked with: its specimens, its study, its order's Task and its Provenance.
import type { ImagingStudy, Provenance, Reference, Specimen, Task } from 'fhir/r4.js';
import { CONTROL_ID_SYSTEM, KEY_SYSTEM } from '../../model/names.js';
import type { MessageSource, PartDraft, SharedDraft } from '../../model/order-message.js';
import { describeSource } from '../../orders/index.js';
import type { NativeResource } from '../../releases/release.js';
import { completed, type DraftWriter } from '../../resources/drafts.js';
import { create, toRelease, updateWith, type Write } from '../../resources/entries.js';
import { keyIdentifier } from '../../resources/keys.js';
import { union } from '../../resources/merge.js';
import { token } from '../../rest/query.js';

const OPERATION_SYSTEM = 'http://terminology.hl7.org/CodeSystem/v3-DataOperation';

export function addReferences(old: Reference[] = [], added: string[]): Reference[] | undefined {
  const given = [...new Set(added)].map((reference) => ({ reference }));
  const all = union(old, given, (a, b) => a.reference === b.reference);
  return all.length > 0 ? all : undefined;
}

/** A specimen that no order has. */
export function specimenEntry(
  draft: PartDraft,
  own: { key: string; subject?: Reference },
  stored: NativeResource | undefined,
  writer: DraftWriter,
): Write | undefined {
  const key = keyIdentifier(own.key);
  const resource = { ...(draft.resource as Specimen), request: undefined };
  const keyed = completed({ ...draft, resource }, [key], own.subject);
  return stored ? writer.update(stored, [[keyed, () => 'overwrite']]) : writer.create(keyed, key);
}

/** A study that the server has, perhaps from a PACS, only gains its orders. */
export function studyEntry(
  draft: SharedDraft<ImagingStudy>,
  { orders, subject }: { orders: string[]; subject: Reference | undefined },
  stored: NativeResource | undefined,
  writer: DraftWriter,
): Write | undefined {
  const withOrders = (study: ImagingStudy): ImagingStudy => ({
    ...study,
    basedOn: addReferences(study.basedOn, orders),
  });
  if (stored) {
    const { release, context } = writer;
    return updateWith(stored, (study) => withOrders(study as ImagingStudy), release, context);
  }
  const [uid] = draft.identity;
  const resource = withOrders({ ...draft.resource, subject: subject ?? draft.resource.subject });
  return uid && writer.create({ ...draft, resource }, uid);
}

/** Puts each report in the Task's output, once. */
export function taskEntry(
  stored: NativeResource,
  reports: string[],
  { release, context }: DraftWriter,
): Write | undefined {
  const withOutput = (task: Task): Task => {
    const given = reports.map((reference) => ({
      type: { text: 'Diagnostic report' },
      valueReference: { reference },
    }));
    // If another worker creates the report between this one's reads, this one lists it a second time.
    // That attempt starts again, and so the repeat is taken out here.
    const unlisted = new Set<string | undefined>(reports);
    const output = [...(task.output ?? []), ...given].filter(({ valueReference: link }) =>
      reports.includes(link?.reference ?? '') ? unlisted.delete(link?.reference) : true,
    );
    return { ...task, output };
  };
  return updateWith(stored, (task) => withOutput(task as Task), release, context);
}

/** Says which message made this version of a report. A tag lets it be created at most once. */
export function provenanceEntry(
  report: { url: string; key: string; isNew: boolean; meta: Provenance['meta'] },
  { source, at }: { source: MessageSource; at: string },
  { release, context }: DraftWriter,
): Write {
  const { controlId, sender } = source;
  const identifier = controlId ? { system: CONTROL_ID_SYSTEM, value: controlId } : undefined;
  const { key } = report;
  const provenance: Provenance = {
    resourceType: 'Provenance',
    meta: { security: report.meta?.security, tag: [{ system: KEY_SYSTEM, code: key }] },
    target: [{ reference: report.url }],
    recorded: at,
    activity: { coding: [{ system: OPERATION_SYSTEM, code: report.isNew ? 'CREATE' : 'UPDATE' }] },
    agent: [{ who: { display: sender } }],
    entity: [{ role: 'source', what: { identifier, display: describeSource(source) } }],
  };
  const fullUrl = `urn:uuid:${key.replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-8$3-a$4-')}`;
  return create(fullUrl, toRelease(release, provenance, context), `_tag=${token(KEY_SYSTEM, key)}`);
}
