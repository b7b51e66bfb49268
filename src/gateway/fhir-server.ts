import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../config/index.js';
import { getRelease, releaseOfVersion } from '../fhir/releases/index.js';
import type { Release } from '../fhir/releases/release.js';
import { FhirClient } from '../fhir/rest/client.js';
import { FhirError } from '../fhir/rest/fhir-error.js';
import { serverTime } from '../fhir/watch/changes.js';

const PROBE_INTERVAL = 30_000;
const PROBE_PATIENCE = 2000;

/** The configured FHIR server. Its release is asked for at first use, as it may be down at start. */
export class FhirServer {
  #client: FhirClient | undefined;
  #probe: { at: number; answer: Promise<boolean> } | undefined;
  #release: Promise<Release> | undefined;

  constructor(private readonly config: Pick<Config, 'fhir' | 'limits'>) {}

  get client(): FhirClient {
    const { fhir, limits } = this.config;
    const { url } = fhir;
    if (!url) throw outage('no FHIR server is configured; set fhir.url');
    return (this.#client ??= new FhirClient({
      ...fhir,
      url,
      maxResponseSize: limits.fhirResponse,
    }));
  }

  /** Every failure is an outage, since it is no fault of the message in hand. */
  release(): Promise<Release> {
    this.#release ??= this.#findRelease().catch((error: unknown) => {
      this.#release = undefined;
      if (!(error instanceof FhirError) || error.kind === 'outage') throw error;
      const { message, code, status, retryAfter, detail } = error;
      throw new FhirError(message, { kind: 'outage', code, status, retryAfter, detail });
    });
    return this.#release;
  }

  /** Whether the server answered when it was last asked. It is asked at most every half minute. */
  isReachable(): Promise<boolean> {
    if (!this.#probe || performance.now() - this.#probe.at > PROBE_INTERVAL) {
      const search = async (): Promise<unknown> =>
        serverTime(this.client, (await this.release()).orderTypes[0] ?? '');
      const answer = search().then(
        () => true,
        () => false,
      );
      this.#probe = { at: performance.now(), answer };
    }
    return Promise.race([this.#probe.answer, sleep(PROBE_PATIENCE, false, { ref: false })]);
  }

  async close(): Promise<void> {
    await this.#client?.close();
  }

  async #findRelease(): Promise<Release> {
    const { release } = this.config.fhir;
    if (release !== 'auto') return getRelease(release);
    const { fhirVersion } = await this.client.metadata();
    const name = typeof fhirVersion === 'string' ? releaseOfVersion(fhirVersion) : undefined;
    if (name) return getRelease(name);
    throw outage(
      `the server's /metadata gives the FHIR version ${JSON.stringify(fhirVersion)}, which is ` +
        'no known release; set fhir.release',
    );
  }
}

function outage(text: string): FhirError {
  return new FhirError(text, { kind: 'outage', code: 'not-fhir' });
}
