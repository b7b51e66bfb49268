import type { Config } from '../../config/index.js';
import { presetOf } from '../../config/presets.js';
import { withoutPlaceholders } from '../../fhir/profiles/us-core.js';
import { getRelease, releaseOfVersion } from '../../fhir/releases/index.js';
import type { Release, ReleaseName } from '../../fhir/releases/release.js';
import { FhirClient } from '../../fhir/rest/client.js';
import { FhirError } from '../../fhir/rest/fhir-error.js';
import { serverTime } from '../../fhir/watch/changes.js';

const PROBE_INTERVAL = 10_000;
const PATIENCE = 3000;

/** The configured FHIR server. Its release is asked for at first use, as it may be down at start. */
export class FhirServer {
  #client: FhirClient | undefined;
  #probe: { at: number; answer: Promise<unknown> } | undefined;
  #release: Promise<Release> | undefined;

  constructor(private readonly config: Pick<Config, 'fhir' | 'limits'>) {}

  get client(): FhirClient {
    const { fhir, limits } = this.config;
    const { url } = fhir;
    if (!url) throw outage('no FHIR server is configured; set fhir.url');
    return (this.#client ??= new FhirClient({
      ...fhir,
      url,
      searchByPost: presetOf(fhir).searchByPost,
      maxResponseSize: limits.fhirResponse,
    }));
  }

  /** Every failure is an outage, since it is no fault of the message in hand. */
  release(): Promise<Release> {
    this.#release ??= this.#findRelease()
      .then((release) => this.#withProfile(release))
      .catch((error: unknown) => {
        this.#release = undefined;
        if (!(error instanceof FhirError) || error.kind === 'outage') throw error;
        const { message, code, status, retryAfter, detail } = error;
        throw new FhirError(message, { kind: 'outage', code, status, retryAfter, detail });
      });
    return this.#release;
  }

  /** The release's name, unless it must be asked of a server that is away. */
  releaseIfKnown(): Promise<ReleaseName | undefined> {
    return briefly(this.release()).then(
      ({ name }) => name,
      () => undefined,
    );
  }

  /** Why the server did not answer when it was last asked; undefined if it did. */
  trouble(): Promise<string | undefined> {
    if (!this.#probe || performance.now() - this.#probe.at > PROBE_INTERVAL) {
      const search = async (): Promise<unknown> =>
        serverTime(this.client, (await this.release()).orderTypes[0] ?? '');
      this.#probe = { at: performance.now(), answer: search() };
    }
    return briefly(this.#probe.answer).then(
      () => undefined,
      (error: Error) => error.message,
    );
  }

  async close(): Promise<void> {
    await this.#client?.close();
  }

  #withProfile(release: Release): Release {
    if (!this.config.fhir.profile) return release;
    if (release.name === 'r4') return withoutPlaceholders(release);
    throw outage(`US Core is for r4, and the server is ${release.name}; remove fhir.profile`);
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

/** For a person who is waiting, to whom a slow server is as good as away. */
export function briefly<T>(answer: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_resolve, reject) => {
    const text = `The FHIR server did not answer within ${PATIENCE / 1000} s`;
    const giveUp = (): void => reject(new FhirError(text, { kind: 'outage', code: 'timeout' }));
    timer = setTimeout(giveUp, PATIENCE);
  });
  return Promise.race([answer, late]).finally(() => clearTimeout(timer));
}

function outage(text: string): FhirError {
  return new FhirError(text, { kind: 'outage', code: 'not-fhir' });
}
