// Turns a site and a story's overrides into the gateway's config.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { isMap } from './match.js';

const OWN_SITES = fileURLToPath(new URL('../sites', import.meta.url));

export interface Named {
  name: string;
}

/** A config as it is written, without its addresses. The gateway checks its keys as it starts. */
export interface Site {
  feeds: Named[];
  destinations?: Named[];
  fhir?: object;
}

/** A `sites` folder beside the story's own folder comes before the project's. */
export function configOf(storyFile: string, site: string, overrides: unknown = {}): Site {
  const folders = [join(dirname(storyFile), '../sites'), OWN_SITES];
  const file = folders.map((folder) => join(folder, `${site}.yaml`)).find(existsSync);
  if (!file) throw new Error(`there is no site named "${site}"`);
  return merged(parse(readFileSync(file, 'utf8')), overrides) as Site;
}

/** Feeds and destinations are lists in a site, and are overridden by name. */
function merged(base: unknown, override: unknown): unknown {
  if (!isMap(override)) return override;
  if (Array.isArray(base)) {
    const items = base as Named[];
    const stray = Object.keys(override).find((name) => !items.some((item) => item.name === name));
    if (stray) throw new Error(`the site has nothing named "${stray}"`);
    return items.map((item) => merged(item, override[item.name] ?? {}));
  }
  if (!isMap(base)) return override;
  const changes = Object.entries(override).map(([key, value]) => [key, merged(base[key], value)]);
  return { ...base, ...Object.fromEntries(changes) };
}

/** The feed `lis` and the destination `to-lis` are both the system LIS. */
export function systemOf({ name }: Named) {
  return name.replace(/^to-/, '').toUpperCase();
}
