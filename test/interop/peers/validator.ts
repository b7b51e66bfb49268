import type { ReleaseName } from '../../../src/fhir/releases/release.js';
import { call, externalPeer, QUICK_START, startJvm, type Peer } from './jvm.js';

export interface Issue {
  severity: 'fatal' | 'error' | 'warning' | 'information';
  location: string;
  message: string;
  /** The validator's own name for the rule. */
  id?: string;
}

export interface Validator extends Peer {
  /**
   * Takes JSON text, so that decimals stay as written. Returns the issues of each document.
   * `definitions` are further StructureDefinitions and CodeSystems.
   */
  validate(
    release: ReleaseName,
    documents: readonly string[],
    definitions?: readonly string[],
  ): Promise<Issue[][]>;
}

/** Starts HL7's validator, or uses the running one that ORDERGATE_TEST_VALIDATOR_URL names. */
export async function startValidator(port = 0): Promise<Validator> {
  const url = process.env['ORDERGATE_TEST_VALIDATOR_URL'];
  const peer = url
    ? externalPeer(url)
    : await startJvm({
        module: 'validator',
        mainClass: 'ValidatorService',
        args: [String(port)],
        jvmFlags: [...QUICK_START, '-Xms3g', '-Xmx4g'],
      });
  return {
    ...peer,
    validate: (release, documents, definitions = []) =>
      call(peer, '/validate', { release, documents, definitions }),
  };
}

export function isError(issue: Issue): boolean {
  return issue.severity === 'error' || issue.severity === 'fatal';
}
