// Tries each kind of read that delivery and export will make. None of them can match a patient.
import type { CapabilityStatement } from 'fhir/r4.js';
import { KEY_SYSTEM, LEDGER_EXTENSION } from '../model/names.js';
import { referenceTo } from '../model/references.js';
import { findDefinition } from '../profiles/install.js';
import type { Release } from '../releases/release.js';
import type { FhirClient } from '../rest/client.js';
import { literal, token } from '../rest/query.js';
import { deletedSince, serverTime, unlessUnsupported, versionsOf } from '../watch/changes.js';
import { fault, refusalOf, remark, type Finding } from './finding.js';

/** What the config will ask of the server. */
export interface Needs {
  delivers: boolean;
  reports: boolean;
  merges: boolean;
  exports: boolean;
  tasks: boolean;
  transactions: boolean;
}

const NOBODY = '00000000-0000-4000-8000-000000000000';
const ALWAYS = ['Patient', 'Encounter', 'Practitioner', 'Organization', 'Location'];
const PARTS = [
  'Specimen',
  'Observation',
  'Condition',
  'Coverage',
  'AllergyIntolerance',
  'RelatedPerson',
  'DocumentReference',
];
const REPORTS = ['DiagnosticReport', 'ImagingStudy'];

export async function* probeReads(
  client: FhirClient,
  release: Release,
  needs: Needs,
): AsyncGenerator<Finding> {
  const held = (...types: string[]): string[] => types.filter((type) => release.holds(type));
  const tasks = held(...(needs.tasks || needs.exports ? ['Task'] : []));
  const { orderTypes } = release;
  const parts = [...held(...PARTS, ...(needs.reports ? REPORTS : [])), ...tasks];

  const searches: [query: string, effect: string][] = [];
  const add = (
    types: readonly string[],
    parameter: string,
    value: string,
    effect: string,
  ): void => {
    for (const type of types) searches.push([`${type}?${parameter}=${value}`, effect]);
  };
  const patient = `Patient/${NOBODY}`;
  add(
    [...orderTypes, ...held(...ALWAYS), ...parts],
    'identifier',
    token(KEY_SYSTEM, NOBODY),
    'an order that has one fails',
  );
  add(orderTypes, 'subject', patient, 'a message that names only a specimen fails');
  add(tasks, 'focus', `${orderTypes[0]}/${NOBODY}`, "an order's Task is not found");
  if (release.name !== 'dstu2')
    add(orderTypes, 'based-on', `${orderTypes[0]}/${NOBODY}`, "a stop of an app's order fails");
  if (needs.exports)
    add(['Specimen'], 'subject', patient, 'an order is exported without its specimens');
  if (needs.merges) {
    const chart = [...orderTypes, 'Encounter', ...parts.filter((type) => type !== 'Coverage')];
    add(chart, 'patient', patient, 'a merge leaves those on the old record');
  }
  const future = `ge${literal('2999-01-01T00:00:00Z')}&_sort=_lastUpdated`;
  if (needs.exports)
    add(
      [...orderTypes, ...tasks, 'Specimen', 'Patient'],
      '_lastUpdated',
      future,
      'a change to one is not exported',
    );

  for (const [query, effect] of searches) {
    const [type, parameter] = query.split(/[?=]/);
    const search = client.search(`${query}&_count=1`, { limit: 1 });
    const refusal = await refusalOf(search);
    const cure = refusal?.startsWith('403')
      ? `give the gateway the right to read and search ${type}`
      : 'turn that search parameter on';
    if (refusal)
      yield fault(
        `it refuses a search of ${type} by ${parameter} (${refusal}), so ${effect}; ${cure}`,
      );
    else if ((await search).length > 0) {
      yield fault(
        `it ignores ${parameter} in a search of ${type}, and gives what does not match; ${cure}`,
      );
    }
  }
  if (needs.delivers) yield* probeStatement(client, release, needs);
  if (needs.exports) yield* probeHistory(client, orderTypes[0] ?? '');
}

async function* probeStatement(
  client: FhirClient,
  release: Release,
  needs: Needs,
): AsyncGenerator<Finding> {
  const rest = ((await client.metadata()) as unknown as CapabilityStatement).rest?.[0];
  const offered = rest?.interaction?.map(({ code }) => code);
  if (needs.transactions && offered && !offered.includes('transaction')) {
    yield remark(
      'its /metadata offers no transactions; if `check --write` agrees, set fhir.transactions: false',
    );
  }
  for (const { type, interaction, conditionalCreate } of rest?.resource ?? []) {
    if (![...release.orderTypes, 'Patient'].includes(type)) continue;
    const lacks = ['create', 'update'].filter((code) =>
      interaction?.every((one) => one.code !== code),
    );
    if (conditionalCreate === false) lacks.push('conditional create');
    if (lacks[0])
      yield remark(
        `its /metadata offers no ${lacks.join(' or ')} of ${type}, which delivery needs; try \`check --write\``,
      );
  }
  const lacksDefinitions = await unlessUnsupported(
    async () => !(await findDefinition('StructureDefinition', LEDGER_EXTENSION, client)),
  );
  if (lacksDefinitions && release.name.startsWith('r')) {
    yield remark(
      "it has no definitions of the gateway's extensions; if it refuses unknown ones, run `ordergate definitions --install`",
    );
  }
}

async function* probeHistory(client: FhirClient, type: string): AsyncGenerator<Finding> {
  if (!(await deletedSince(client, type, Date.now()))) {
    yield remark(
      `its history cannot be read, so an order that is deleted is not cancelled; allow ${type}/_history, or have apps revoke orders`,
    );
  }
  const some = await unlessUnsupported(() =>
    client.search(`${type}?_count=20&_elements=id`, { limit: 20 }),
  );
  const changed = some?.find(({ meta }) => Number(meta?.versionId) > 1);
  const versions = changed && (await versionsOf(client, referenceTo(changed), () => false));
  if (changed && (versions?.length ?? 0) < 2) {
    yield remark(
      'it shows no earlier versions, so only authoredOn tells whether an order is older than the first start; turn versioning on, or have apps fill authoredOn',
    );
  }
  if ((await serverTime(client, type)) === undefined) {
    yield remark(
      "its answers have no Date header, so export trusts this machine's clock, and misses a step back of the server's; let the header through",
    );
  }
}
