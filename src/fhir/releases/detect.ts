import type { NativeResource, ReleaseName } from './release.js';

const VERSIONS: Record<string, ReleaseName> = { '1.0': 'dstu2', '3.0': 'stu3', '4.0': 'r4', '4.3': 'r4b', '5.0': 'r5' };

export function releaseOfVersion(fhirVersion: string): ReleaseName | undefined {
  return VERSIONS[fhirVersion.slice(0, 3)];
}

export function guessRelease(resources: readonly NativeResource[]): ReleaseName {
  return resources.some((r) => r.resourceType === 'DiagnosticOrder') ? 'dstu2' : 'r4';
}
