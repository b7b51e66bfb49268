// States a story's resources on the FHIR server as the facts that `expect` names.
import type * as r4 from 'fhir/r4.js';
import { pointsTo, readChart, type Chart } from './chart.js';
import { referenceTo, type Fhir } from './rest.js';
import type { NumberedStory } from './story.js';

const OWN_KEY = 'urn:ordergate:key';

export async function recordFacts(story: NumberedStory, fhir: Fhir) {
  const chart = await readChart(story, fhir);
  return {
    references: chart.all('ServiceRequest').map(referenceTo),
    patients: chart.all('Patient').map((patient) => patientFacts(patient, chart)),
    orders: chart.all('ServiceRequest').map((order) => orderFacts(order, chart)),
    specimens: chart.all('Specimen').map(specimenFacts),
    reports: chart.all('DiagnosticReport').map((report) => reportFacts(report, chart)),
    observations: chart.all('Observation').map((result) => observationFacts(result, chart)),
  };
}

function codes(concepts: r4.CodeableConcept | r4.CodeableConcept[] = []) {
  const named = ({ coding = [], text }: r4.CodeableConcept) =>
    coding[0]?.code ? coding.map((c) => c.code) : [text];
  return [concepts].flat().flatMap(named);
}

const wordsOf = (concept?: r4.CodeableConcept) =>
  [concept?.text, ...(concept?.coding ?? []).flatMap(({ code, display }) => [code, display])]
    .filter(Boolean)
    .join(' ');

const notesOf = ({ note = [] }: { note?: r4.Annotation[] }) =>
  note.map(({ text }) => text).join('\n');

/** The distinct values of a resource's identifiers: the current ones, or the `old` ones. */
function numbers(resource?: { identifier?: r4.Identifier[] }, { type = '', old = false } = {}) {
  const values = (resource?.identifier ?? [])
    .filter((id) => id.system !== OWN_KEY && (id.use === 'old') === old)
    .filter((id) => !type || codes(id.type).includes(type))
    .map(({ value }) => value);
  return [...new Set(values)];
}

/** A merged-away Patient may have only old numbers. */
const recordNumber = (patient?: r4.Patient) =>
  numbers(patient)[0] ?? numbers(patient, { old: true })[0];

const patientOf = (link: r4.Reference | undefined, chart: Chart) =>
  recordNumber(chart.get<'Patient'>(link));

function nameOf(link: r4.Reference | undefined, chart: Chart): unknown {
  const found = chart.get<'Practitioner' | 'PractitionerRole' | 'Organization'>(link);
  if (found && 'practitioner' in found) return nameOf(found.practitioner, chart);
  const name = found && 'name' in found ? found.name : undefined;
  const family = Array.isArray(name) ? name[0]?.family : undefined;
  return family ?? name ?? link?.display ?? link?.identifier?.value;
}

function patientFacts(patient: r4.Patient, chart: Chart) {
  const name = patient.name?.find(({ use }) => use !== 'old' && use !== 'maiden');
  const address = patient.address?.find(({ use }) => use !== 'old');
  const linked = (type: string) =>
    (patient.link ?? [])
      .filter((link) => link.type === type)
      .map(({ other }) => patientOf(other, chart));
  return {
    number: recordNumber(patient),
    oldNumbers: numbers(patient, { old: true }),
    name: name && [name.family, ...(name.given ?? [])].join('^'),
    birthDate: patient.birthDate,
    sex: patient.gender,
    street: address?.line?.[0],
    phones: (patient.telecom ?? []).filter(({ use }) => use !== 'old').map(({ value }) => value),
    active: patient.active !== false,
    replacedBy: linked('replaced-by'),
    replaces: linked('replaces'),
  };
}

function orderNames(order: r4.ServiceRequest) {
  return {
    service: codes(order.code),
    placer: numbers(order, { type: 'PLAC' }),
    filler: numbers(order, { type: 'FILL' }),
  };
}

function orderFacts(order: r4.ServiceRequest, chart: Chart) {
  const tasks = chart.all('Task').filter(({ focus }) => pointsTo(focus, order));
  const specimens = chart
    .all('Specimen')
    .filter((specimen) => pointsTo(order.specimen, specimen) || pointsTo(specimen.request, order));
  const timing = order.occurrencePeriod ?? order.occurrenceTiming?.repeat?.boundsPeriod;
  const conditions = chart.each<'Condition'>(order.reasonReference);
  const answers = chart.each(order.supportingInfo, 'Observation');
  const allergies = chart.each(order.supportingInfo, 'AllergyIntolerance');
  return {
    ...orderNames(order),
    oldFiller: numbers(order, { type: 'FILL', old: true }),
    status: order.status,
    intent: order.intent,
    task: tasks.map((task) => taskFacts(task, chart)),
    patient: patientOf(order.subject, chart),
    visit: visitFacts(chart.get<'Encounter'>(order.encounter), chart),
    parent: chart.each(order.basedOn, 'ServiceRequest').map(orderNames),
    replaces: chart.each<'ServiceRequest'>(order.replaces).map(orderNames),
    priority: order.priority,
    when: order.occurrenceDateTime ?? timing?.start,
    requester: nameOf(order.requester, chart),
    site: codes(order.bodySite),
    details: codes(order.orderDetail),
    reasons: [...codes(order.reasonCode), ...conditions.map(diagnosis)],
    answers: answers.map((obx) => `${codes(obx.code)[0]}=${valueOf(obx)}`),
    allergies: allergies.flatMap(({ code }) => codes(code)),
    insurers: chart.each<'Coverage'>(order.insurance).map(({ payor }) => nameOf(payor?.[0], chart)),
    notes: notesOf(order),
    specimens: specimens.map(specimenFacts),
  };
}

function diagnosis({ code, verificationStatus }: r4.Condition) {
  const isVoid = codes(verificationStatus).includes('entered-in-error');
  return `${codes(code)[0]}${isVoid ? ' (entered-in-error)' : ''}`;
}

function taskFacts(task: r4.Task, chart: Chart) {
  return {
    status: task.status,
    id: task.id,
    for: patientOf(task.for, chart),
    requester: nameOf(task.requester, chart),
    owner: nameOf(task.owner, chart) ?? task.owner?.reference,
    encounter: numbers(chart.get<'Encounter'>(task.encounter))[0],
    priority: task.priority,
    authoredOn: task.authoredOn,
    group: task.groupIdentifier?.value,
    scheduled: task.executionPeriod?.start,
    reason: wordsOf(task.statusReason),
    notes: notesOf(task),
    outputs: chart.each(task.output, 'DiagnosticReport').map(({ code }) => codes(code)[0]),
  };
}

function visitFacts(visit: r4.Encounter | undefined, chart: Chart) {
  if (!visit) return undefined;
  const place = visit.location?.find(({ status }) => status === 'active') ?? visit.location?.at(-1);
  return {
    number: numbers(visit)[0],
    patient: patientOf(visit.subject, chart),
    status: visit.status,
    class: visit.class?.code,
    place: nameOf(place?.location, chart),
  };
}

function specimenFacts(specimen: r4.Specimen) {
  return {
    type: codes(specimen.type),
    number: numbers(specimen),
    collected: specimen.collection?.collectedDateTime,
  };
}

function reportFacts(report: r4.DiagnosticReport, chart: Chart) {
  const texts = (report.presentedForm ?? [])
    .filter(({ contentType, data }) => data && contentType?.startsWith('text/plain'))
    .map(({ data = '' }) => Buffer.from(data, 'base64').toString().replaceAll('\r\n', '\n'));
  return {
    service: codes(report.code),
    status: report.status,
    patient: patientOf(report.subject, chart),
    order: chart.each<'ServiceRequest'>(report.basedOn).map(orderNames),
    category: codes(report.category),
    effective: report.effectiveDateTime ?? report.effectivePeriod?.start,
    issued: report.issued,
    text: texts.join('\n'),
    results: chart
      .each<'Observation'>(report.result)
      .map((result) => observationFacts(result, chart)),
  };
}

function observationFacts(observation: r4.Observation, chart: Chart) {
  return {
    code: codes(observation.code),
    status: observation.status,
    value: valueOf(observation),
    unit: observation.valueQuantity?.unit ?? observation.valueQuantity?.code,
    flags: codes(observation.interpretation),
    range: observation.referenceRange?.[0]?.text,
    category: codes(observation.category),
    patient: patientOf(observation.subject, chart),
    under: [...observationsAbove(observation, chart)].map(valueOf).filter(Boolean),
  };
}

function valueOf(observation: r4.Observation) {
  const { valueQuantity: quantity, valueCodeableConcept: concept, valueString } = observation;
  if (quantity) return `${quantity.comparator ?? ''}${quantity.value}`;
  return concept ? codes(concept)[0] : valueString;
}

/** Those that have it as a member, or that it refers to in another way, at any depth. */
function observationsAbove(
  observation: r4.Observation,
  chart: Chart,
  found = new Set<r4.Observation>(),
) {
  const { hasMember, ...otherElements } = observation;
  for (const other of chart.all('Observation')) {
    const isAbove = pointsTo(other.hasMember, observation) || pointsTo(otherElements, other);
    if (isAbove && !found.has(other)) observationsAbove(other, chart, found.add(other));
  }
  return found;
}
