import type { ReleaseName } from '../../../src/fhir/releases/release.js';
import { ownServerUrl, startHapi } from './fhir-server.js';
import { startHl7v2, type Hl7v2 } from './hl7v2.js';
import { externalPeer, type Peer } from './jvm.js';
import { startValidator, type Validator } from './validator.js';

/** A mocha timeout that allows for a first build and start on a busy machine. */
export const PEER_TIMEOUT_MS = 600_000;

const started = new Map<string, Promise<Peer>>();

export function sharedValidator(): Promise<Validator> {
  return share('validator', startValidator);
}

/** The user's own server or else HAPI. Other tests write to it, so use identifiers of your own. */
export async function sharedFhirServer(release: ReleaseName): Promise<Peer> {
  const url = ownServerUrl(release);
  return url ? externalPeer(url) : sharedHapi(release);
}

/** For a test of how HAPI is set up here, which a user's own server need not match. */
export function sharedHapi(release: ReleaseName): Promise<Peer> {
  return share(release, () => startHapi(release, { validate: release === 'r4' }));
}

export function sharedHl7v2(): Promise<Hl7v2> {
  return share('hl7v2', startHl7v2);
}

function share<T extends Peer>(name: string, start: () => Promise<T>): Promise<T> {
  if (!started.has(name)) started.set(name, start());
  return started.get(name) as Promise<T>;
}

// Outside any describe this is a root hook, which mocha runs after the last test of the last file.
after('stop the reference peers', async function () {
  this.timeout(PEER_TIMEOUT_MS);
  await Promise.allSettled([...started.values()].map(async (peer) => (await peer).stop()));
});
