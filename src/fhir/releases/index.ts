import { r4 } from './r4.js';
import type { Release, ReleaseName } from './release.js';

export { guessRelease, releaseOfVersion } from './detect.js';

export function getRelease(name: ReleaseName): Release {
  if (name !== 'r4') throw new Error(`FHIR ${name} is not translated yet`);
  return r4;
}
