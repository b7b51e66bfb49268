import type { ReleaseName } from '../../../src/fhir/releases/release.js';
import { QUICK_START, startJvm, type Peer } from './jvm.js';

export interface HapiOptions {
  port?: number;
  /** Keeps the optimizing compiler on, which a benchmark needs and a short test does not. */
  fullSpeed?: boolean;
  /** Refuses a write in which HL7's validator finds an error, as production servers do. */
  validate?: boolean;
  /** False keeps only the newest version of each resource. */
  history?: boolean;
}

/** Starts an empty HAPI FHIR JPA server on loopback. Its `url` is the FHIR base. */
export function startHapi(release: ReleaseName, options: HapiOptions = {}): Promise<Peer> {
  return startJvm({
    module: 'fhir-server',
    mainClass: 'FhirServer',
    args: [
      release,
      String(options.port ?? 0),
      ...(options.validate ? ['validate'] : []),
      ...(options.history === false ? ['no-history'] : []),
    ],
    jvmFlags: [...(options.fullSpeed ? [] : QUICK_START), '-Xms2g', '-Xmx3g'],
  });
}

/**
 * The user's own test server, if ORDERGATE_TEST_FHIR_URL_<RELEASE> names one. Plain
 * ORDERGATE_TEST_FHIR_URL is for R4. Tests write to the server and do not clean up.
 */
export function ownServerUrl(release: ReleaseName, env = process.env): string | undefined {
  const plain = release === 'r4' ? env['ORDERGATE_TEST_FHIR_URL'] : undefined;
  return env[`ORDERGATE_TEST_FHIR_URL_${release.toUpperCase()}`] || plain || undefined;
}
