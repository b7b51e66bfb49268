// Writes a test patient and a draft order as delivery would, sees how the server treats conditions,
// versions and failures, and deletes all of it again.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FhirResource } from 'fhir/r4.js';
import { KEY_SYSTEM, LEDGER_EXTENSION } from '../model/names.js';
import { emptyLedger, withLedger } from '../orders/index.js';
import type { NativeResource, Release } from '../releases/release.js';
import { byIdentifier, create, toRelease, update, type Write } from '../resources/entries.js';
import { keyIdentifier } from '../resources/keys.js';
import { takesCircles } from '../resources/split.js';
import type { Habits } from '../resources/target.js';
import type { FhirClient, Written } from '../rest/client.js';
import { token } from '../rest/query.js';
import { fault, refusalOf, remark, type Finding } from './finding.js';

const TEST_DATA = {
  security: [{ system: 'http://terminology.hl7.org/CodeSystem/v3-ActReason', code: 'HTEST' }],
};
const LONGEST_LAG = 60_000;

export async function probeWrites(
  client: FhirClient,
  release: Release,
  habits: Habits,
): Promise<Finding[]> {
  const trial = new Trial(client, release, habits);
  try {
    await trial.run();
  } finally {
    await trial.cleanUp();
  }
  return trial.findings;
}

class Trial {
  readonly findings: Finding[] = [];
  readonly #key = `check-${randomUUID()}`;
  readonly #written = new Set<string>();

  constructor(
    private readonly client: FhirClient,
    private readonly release: Release,
    private readonly habits: Habits,
  ) {}

  async run(): Promise<void> {
    const began = Date.now();
    const creation = this.#patient(this.#key, `${this.#key},1`);
    const refusal = await refusalOf(this.#send([creation]));
    if (refusal) {
      const cure =
        'give the gateway the right to write; if the server has no transactions, set fhir.transactions: false';
      return this.#fault(`it refuses to create a Patient (${refusal}); ${cure}`);
    }
    const [patient = ''] = this.#written;
    if (await this.#awaitSearch(began)) {
      if ((await this.#find(`${this.#key},1`)).length === 0) {
        this.findings.push(
          remark(
            'it ignores the escapes in a search, so a record number with , $ or | gets a second Patient; have a hook replace those characters',
          ),
        );
      }
      if ((await this.#send([creation]))[0]?.created) {
        this.#fault(
          'it ignores ifNoneExist, so a retry can write a patient or an order twice; turn conditional creates on',
        );
      }
    }
    await this.#tryVersions(patient);
    await this.#tryOrder(patient);
  }

  async cleanUp(): Promise<void> {
    const all = [...this.#written].reverse().map((url) => ({ request: { method: 'DELETE', url } }));
    const type = this.habits.transactions === false ? 'batch' : 'transaction';
    const refusal = await refusalOf(this.client.transaction(all, type));
    if (refusal)
      this.findings.push(
        remark(`it refuses deletes (${refusal}); delete ${[...this.#written].join(', ')} yourself`),
      );
  }

  async #awaitSearch(began: number): Promise<boolean> {
    const { searchLag = 0 } = this.habits;
    let missedAt = began;
    while ((await this.#find(this.#key)).length === 0) {
      missedAt = Date.now();
      if (missedAt - began > Math.max(LONGEST_LAG, searchLag)) {
        this.#fault('a search by identifier does not find what was written; turn its index on');
        return false;
      }
      await sleep(500);
    }
    const seconds = Math.ceil((Date.now() - began) / 1000);
    if (missedAt - began > searchLag) {
      this.#fault(
        `a search missed a write for about ${seconds} s, so a cancel can miss its order; set fhir.searchLag to ${2 * seconds}s or more, and export.overlap above that`,
      );
    }
    return true;
  }

  async #tryVersions(patient: string): Promise<void> {
    const first = (await this.client.read(patient))!;
    const refusal = await refusalOf(this.#send([update({ ...first, active: false })]));
    if (refusal)
      return this.#fault(
        `it refuses an update (${refusal}), so no cancel would land; give the gateway the right to update`,
      );

    const outdated = update({ ...first, gender: 'other' });
    const beside = this.habits.transactions === false ? [] : [this.#patient(`${this.#key}-2`)];
    if (!(await refusalOf(this.#send([...beside, outdated])))) {
      return this.#fault(
        "it ignores ifMatch, so the gateway can overwrite an app's change; turn versioned updates on",
      );
    }
    // A conditional create shows whether the first entry stayed, and gives its id.
    if (beside[0] && (await this.#send(beside))[0]?.created === false) {
      this.#fault(
        'it keeps part of a transaction that fails; turn transactions on (in Medplum, the feature transaction-bundles), or set fhir.transactions: false',
      );
    }
  }

  async #tryOrder(patient: string): Promise<void> {
    const [orderUrl, provenanceUrl] = [`urn:uuid:${randomUUID()}`, `urn:uuid:${randomUUID()}`];
    const isLinked = takesCircles(this.habits);
    const order = this.#entry(orderUrl, {
      resourceType: 'ServiceRequest',
      extension: withLedger([], {
        ...emptyLedger(),
        provenance: isLinked ? { reference: provenanceUrl } : undefined,
      }),
      identifier: [keyIdentifier(this.#key)],
      status: 'draft',
      intent: 'proposal',
      code: { text: 'ordergate check' },
      subject: { reference: patient },
    });
    const provenance = this.#entry(
      provenanceUrl,
      {
        resourceType: 'Provenance',
        meta: { tag: [{ system: KEY_SYSTEM, code: this.#key }] },
        target: [{ reference: orderUrl }],
        recorded: new Date().toISOString(),
        agent: [{ who: { display: 'ordergate check' } }],
      },
      `_tag=${token(KEY_SYSTEM, this.#key)}`,
    );

    const sending = this.#send(isLinked ? [order, provenance] : [order]);
    const refusal = await refusalOf(sending);
    if (refusal) {
      const cure =
        'for an unknown extension, run `ordergate definitions --install`; for a condition or a circular reference, set fhir.preset, or fhir.provenance: false';
      return this.#fault(`it refuses an order (${refusal}); ${cure}`);
    }
    const stored = JSON.stringify(await this.client.read((await sending)[0]?.reference ?? ''));
    if (!stored.includes(LEDGER_EXTENSION)) {
      this.#fault(
        "it drops the gateway's extensions, without which a late message can undo a newer one; run `ordergate definitions --install`",
      );
    } else if (stored.includes(provenanceUrl)) {
      this.#fault(
        'it leaves a reference in an extension unresolved; set fhir.preset: google, or fhir.transactions: false',
      );
    }
  }

  #patient(...keys: string[]): Write {
    const patient: FhirResource = {
      resourceType: 'Patient',
      identifier: keys.map(keyIdentifier),
      name: [{ family: 'ordergate check' }],
    };
    return this.#entry(
      `urn:uuid:${randomUUID()}`,
      patient,
      byIdentifier(keyIdentifier(keys[0] ?? '')),
    );
  }

  #entry(
    url: string,
    resource: FhirResource,
    condition = byIdentifier(keyIdentifier(this.#key)),
  ): Write {
    const context = { resolve: () => undefined, warn: () => {} };
    return create(
      url,
      toRelease(this.release, { ...resource, meta: { ...resource.meta, ...TEST_DATA } }, context),
      condition,
    );
  }

  #find(key: string): Promise<NativeResource[]> {
    return this.client.search(`Patient?${byIdentifier(keyIdentifier(key))}`, { limit: 1 });
  }

  async #send(writes: Write[]): Promise<Written[]> {
    const results = await this.client.transaction(
      writes,
      this.habits.transactions === false ? 'batch' : 'transaction',
    );
    for (const { reference } of results) this.#written.add(reference);
    return results;
  }

  #fault(text: string): void {
    this.findings.push(fault(text));
  }
}
