// The library's callers may write plain JavaScript, so its types are checked again here.
import type { Config } from './config/index.js';
import { RELEASE_NAMES, type NativeResource, type ReleaseName } from './fhir/releases/release.js';
import { isResource } from './fhir/rest/answers.js';
import { isZone } from './v2/zones.js';

export function checkRelease(release: ReleaseName | undefined): void {
  if (release === undefined || RELEASE_NAMES.includes(release)) return;
  throw new RangeError(`release: "${release}" is not one of ${RELEASE_NAMES.join(', ')}`);
}

export function checkZone(timezone: string | undefined): void {
  if (!timezone || isZone(timezone)) return;
  throw new RangeError(`timezone: "${timezone}" is not a zone such as America/Chicago or -05:00`);
}

export function resourcesIn(resources: unknown): NativeResource[] {
  return [resources].flat().map((resource: unknown, index) => {
    if (isResource(resource)) return resource;
    const place = Array.isArray(resources) ? `resources[${index}]` : 'resources';
    const advice = typeof resource === 'string' ? '; read JSON text with parseFhir first' : '';
    throw new TypeError(`${place} is not a FHIR resource, an object with a resourceType${advice}`);
  });
}

/** A destination with the defaults of the config file. Nothing is sent to it. */
export async function destinationFor(
  keys: Record<'message' | 'version' | 'lengths', string | undefined>,
): Promise<Config['destinations'][number]> {
  const { configFrom, ConfigError } = await import('./config/index.js');
  const written = { name: 'export', host: '127.0.0.1', port: 2575, ...keys };
  try {
    return configFrom({ destinations: [written] }).destinations[0]!;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new RangeError(error.message.replaceAll('destinations[0].', ''), { cause: error });
  }
}
