import { InvalidArgumentError } from 'commander';

import { RELEASE_NAMES, type ReleaseName } from '../../../src/fhir/releases/release.js';

/** Reads a release's name from a command line, in either case. */
export function parseRelease(name: string): ReleaseName {
  const release = RELEASE_NAMES.find((candidate) => candidate === name.toLowerCase());
  if (release) return release;
  throw new InvalidArgumentError(`Use one of ${RELEASE_NAMES.join(', ')}.`);
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Use a number from 0 to 65535.');
}
