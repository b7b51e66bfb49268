import type { Config } from '../config/index.js';
import { getRelease, releaseOfVersion } from '../fhir/releases/index.js';
import type { Release } from '../fhir/releases/release.js';
import { FhirClient } from '../fhir/rest/client.js';
import { FhirError } from '../fhir/rest/fhir-error.js';

/** The configured FHIR server. Its release is asked for at first use, as it may be down at start. */
export class FhirServer {
  #client: FhirClient | undefined;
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
