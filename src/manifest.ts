import { readFileSync } from 'node:fs';

/** The package's own version and description. */
export const MANIFEST = JSON.parse(
  readFileSync(new URL('../package.json', import.meta.url), 'utf8'),
) as { version: string; description: string };
