// Decides what to write for the reports of one message.
import type { DiagnosticReport, FhirResource, Observation } from 'fhir/r4.js';
import { describeConcept } from '../../model/concepts.js';
import { isSameIdentifier } from '../../model/identifiers.js';
import type { Draft } from '../../model/order-message.js';
import { referenceTo, replaceReferences } from '../../model/references.js';
import type { ReportDraft, ResultMessage } from '../../model/result-message.js';
import type { NativeResource } from '../../releases/release.js';
import { DraftWriter } from '../../resources/drafts.js';
import { updateWith, type Unit, type Write, type WriteSettings } from '../../resources/entries.js';
import type { Warn } from '../../resources/errors.js';
import { digest, keyIdentifier, keyOf } from '../../resources/keys.js';
import type { LoadedResources } from '../../resources/loaded.js';
import { union } from '../../resources/merge.js';
import { observationKey, resultId, searchKeys, specimenKey } from '../keys.js';
import { addReferences, provenanceEntry, specimenEntry, studyEntry, taskEntry } from './links.js';
import type { ReportMatch } from '../match.js';
import { Observations, type ObservationState } from './observations.js';
import { parentInMessage } from '../parents.js';
import { reviseReport } from './revise.js';
import type { ReportSituation } from '../situation.js';

export interface PlanContext {
  settings: WriteSettings;
  loaded: LoadedResources;
  /** The server's reference for each draft that it holds, by `fullUrl`. */
  references: ReadonlyMap<string, string>;
  isSnapshot?: boolean;
  /** The time to record, as a FHIR instant. */
  at: string;
  warn: Warn;
}

export interface ReportPlan {
  units: Unit[];
  /** Each report with its entry, which is absent if nothing changed. */
  reports: { situation: ReportSituation; write?: Write }[];
}

interface Revised {
  situation: ReportSituation;
  url: string;
  resource: DiagnosticReport;
  observations: Observations;
}

export function planReports(
  message: ResultMessage,
  situations: readonly ReportSituation[],
  context: PlanContext,
): ReportPlan {
  const references = new Map(context.references);
  const writer = writerFor(message, references, context);
  // The report comes last, so that its ledger is written only once all that it stands for is.
  const entries = planSpecimensAndStudies(message, situations, references, writer, context);
  const revised = situations.map((situation) => revise(situation, context));
  for (const one of revised) linkToParents(one, revised, message.reports, context.warn);

  const entryFor = (url: string, resource: FhirResource, key: string): Write | undefined => {
    const stored = context.loaded.read(url);
    if (!stored) return writer.create({ fullUrl: url, resource }, keyIdentifier(key));
    const resolved = replaceReferences(resource, references);
    return updateWith(stored, () => resolved, writer.release, writer.context);
  };
  for (const { observations, situation } of revised) {
    for (const [key, { url, resource, isTouched }] of observations.byKey) {
      if (!isTouched) continue;
      entries.push(
        entryFor(url, { ...resource, subject: resource.subject ?? situation.subject }, key),
      );
    }
  }
  const units: Unit[] = entries.flatMap((write) => (write ? [[write]] : []));
  const reports = revised.map((one) => {
    const { situation, url } = one;
    const resource = linked(one, message, references, context);
    const write = entryFor(url, resource, situation.key);
    if (write && context.settings.provenance !== false) {
      const key = digest(`${situation.key}\n${situation.arrival.key}`);
      const report = { url, key, isNew: !situation.stored, meta: resource.meta };
      units.push([write, provenanceEntry(report, { ...message, ...context }, writer)]);
    } else if (write) {
      units.push([write]);
    }
    return { situation, write };
  });
  return { units: [...units, ...planTasks(revised, writer)], reports };
}

export function writerFor(
  { subject, shared, reports }: ResultMessage,
  references: ReadonlyMap<string, string>,
  { settings, warn }: Pick<PlanContext, 'settings' | 'warn'>,
): DraftWriter {
  const drafts = (): Draft[] => [
    ...(subject ? [subject] : []),
    ...shared,
    ...reports.flatMap(({ results }) => results.flatMap(({ observations }) => observations)),
  ];
  return new DraftWriter(drafts, references, settings, warn);
}

function revise(situation: ReportSituation, context: PlanContext): Revised {
  const { draft, stored, key } = situation;
  const observations = new Observations(key, storedObservations(situation, context));
  const resource = reviseReport({ ...situation, ...context, observations });
  const url = stored ? referenceTo(stored.native) : draft.fullUrl;
  return { situation, url, resource, observations };
}

/** The keys of the Observations that this version of a report would write. */
export function observationKeys({ draft, key }: ReportMatch): string[] {
  return draft.results.flatMap((result) => {
    const id = resultId(result.key);
    return result.observations.map((_, index) => observationKey(key, id, index));
  });
}

/** Those in the report's `result`, in its order, and then those that were deleted from it. */
function storedObservations(
  situation: ReportSituation,
  { loaded, settings }: PlanContext,
): Map<string, ObservationState> {
  const states = new Map<string, ObservationState>();
  const add = (native: NativeResource | undefined, isListed: boolean): void => {
    const resource = native && (settings.release.read(native) as Observation);
    const key = keyOf(resource?.identifier);
    if (!native || !resource || !key || states.has(key)) return;
    states.set(key, { url: referenceTo(native), resource, isListed });
  };
  for (const { reference } of situation.stored?.resource.result ?? []) {
    add(loaded.read(reference), true);
  }
  for (const key of observationKeys(situation)) {
    if (!states.has(key)) add(loaded.found('Observation', [keyIdentifier(key)])[0], false);
  }
  return states;
}

/** A susceptibility is `derivedFrom` its organism, which OBR-26 or its own sub-id names. */
function linkToParents(
  { situation, observations }: Revised,
  all: readonly Revised[],
  drafts: readonly ReportDraft[],
  warn: Warn,
): void {
  const { draft, standing } = situation;
  const holder = draft.parent && parentInMessage(draft, drafts);
  const ofHolder = all.find((other) => other.situation.draft === holder)?.observations;
  const parent = ofHolder?.of(resultId(draft.parent?.key ?? ''))[0]?.url ?? situation.parent;
  if (draft.parent && !parent && standing === 'current') {
    const text =
      `no single result is stored for the parent "${draft.parent.key}" that OBR-26 of ` +
      `${describeConcept(draft.resource.code)} names, so its results are linked to none`;
    warn({ text, position: draft.position });
  }
  for (const { key, derivedFrom } of draft.results) {
    const reference = (derivedFrom && observations.of(resultId(derivedFrom))[0]?.url) ?? parent;
    for (const state of reference ? observations.of(resultId(key)) : []) {
      const { resource } = state;
      if (resource.derivedFrom?.some((link) => link.reference === reference)) continue;
      state.resource = { ...resource, derivedFrom: [{ reference }] };
      state.isTouched = true;
    }
  }
}

function linked(
  { situation, resource, observations }: Revised,
  message: ResultMessage,
  references: ReadonlyMap<string, string>,
  { loaded }: PlanContext,
): DiagnosticReport {
  const { draft, standing, key, order, subject } = situation;
  const resolve = ({ fullUrl }: Draft): string => references.get(fullUrl) ?? fullUrl;
  const own = new Set([...observations.byKey.values()].map(({ url }) => url));
  // What others have added to the report stays, unless it is gone from the server.
  const foreign = (resource.result ?? []).filter(
    ({ reference = '' }) => !own.has(reference) && loaded.read(reference),
  );
  const result = [...observations.listed().map(({ url }) => ({ reference: url })), ...foreign];
  const isCurrent = standing === 'current';
  const keys = [keyIdentifier(key), ...(isCurrent ? searchKeys(draft, message) : [])];
  const specimens = isCurrent ? addReferences([], draft.specimens.map(resolve)) : undefined;
  const studies = isCurrent && draft.study ? [resolve(draft.study)] : [];
  return {
    ...resource,
    identifier: union(resource.identifier ?? [], keys, isSameIdentifier),
    basedOn: resource.basedOn ?? (order && [{ reference: order.reference }]),
    subject: resource.subject ?? subject,
    encounter: resource.encounter ?? order?.encounter,
    specimen: specimens ?? resource.specimen,
    result: result.length > 0 ? result : undefined,
    imagingStudy: addReferences(resource.imagingStudy, studies),
  };
}

/** Also gives `references` each specimen and study that the server has, or that reports share. */
function planSpecimensAndStudies(
  message: ResultMessage,
  situations: readonly ReportSituation[],
  references: Map<string, string>,
  writer: DraftWriter,
  { loaded }: PlanContext,
): (Write | undefined)[] {
  const entries: (Write | undefined)[] = [];
  const current = situations.filter(({ standing }) => standing === 'current');
  const planned = new Set<string>();
  /** By a specimen's key, or a study's UID. */
  const urls = new Map<string | undefined, string>();
  for (const situation of current) {
    const { draft, key, subject } = situation;
    for (const specimen of draft.specimens) {
      if (references.has(specimen.fullUrl) || planned.has(specimen.fullUrl)) continue;
      planned.add(specimen.fullUrl);
      const own = specimenKey(specimen, key, message);
      const [stored] = loaded.found('Specimen', [keyIdentifier(own)]);
      const url = urls.get(own) ?? (stored ? referenceTo(stored) : specimen.fullUrl);
      if (url !== specimen.fullUrl) references.set(specimen.fullUrl, url);
      if (urls.has(own)) continue;
      urls.set(own, url);
      entries.push(specimenEntry(specimen, { key: own, subject }, stored, writer));
    }
    const { study } = draft;
    if (!study) continue;
    const uid = study.identity[0]?.value;
    const [stored] = loaded.found('ImagingStudy', study.identity);
    const url = urls.get(uid) ?? (stored ? referenceTo(stored) : study.fullUrl);
    if (url !== study.fullUrl) references.set(study.fullUrl, url);
    if (urls.has(uid)) continue;
    urls.set(uid, url);
    const orders = current.flatMap((other) =>
      other.draft.study?.identity[0]?.value === uid ? (other.order?.reference ?? []) : [],
    );
    entries.push(studyEntry(study, { orders, subject }, stored, writer));
  }
  return entries;
}

/** A report is in the output of the Task of the order that it is based on. */
function planTasks(revised: readonly Revised[], writer: DraftWriter): Unit[] {
  const outputs = new Map<NativeResource, string[]>();
  for (const { situation, resource, url } of revised) {
    const { task, reference } = situation.order ?? {};
    const isIts = resource.basedOn?.some((order) => order.reference === reference) ?? true;
    if (task && isIts) outputs.set(task, [...(outputs.get(task) ?? []), url]);
  }
  return [...outputs].flatMap(([task, reports]) => {
    const write = taskEntry(task, reports, writer);
    return write ? [[write]] : [];
  });
}
