import { resolve } from 'node:path';
import { DEFAULT_FEED } from './schema/index.js';
import { hasKeys } from './schema/structure.js';

/** Values from the command line, which win over the file. */
export interface Overrides {
  fhirUrl?: string;
  redisUrl?: string;
  /** Of the first feed. */
  mllpPort?: number | string;
  httpPort?: number | string;
  /** Relative to the working folder. */
  dataDir?: string;
}

/** Changes `written` in place. Gives the flag behind each key that it set, for errors. */
export function applyOverrides(written: unknown, overrides: Overrides): Map<string, string> {
  const flags = new Map<string, string>();
  if (!hasKeys(written)) return flags;
  const { fhirUrl, redisUrl, mllpPort, httpPort, dataDir } = overrides;
  const set = (section: unknown, values: object, path: string, flag: string): void => {
    if (!hasKeys(section)) return;
    Object.assign(section, values);
    flags.set(path, flag);
  };

  if (fhirUrl) set((written.fhir ??= {}), { url: fhirUrl }, 'fhir.url', '--fhir-url');
  if (redisUrl) {
    const values = { url: redisUrl, sentinel: undefined, cluster: undefined };
    set((written.redis ??= {}), values, 'redis.url', '--redis-url');
  }
  if (mllpPort !== undefined) {
    const feeds = (written.feeds ??= [{ ...DEFAULT_FEED }]);
    set(Array.isArray(feeds) && feeds[0], { port: mllpPort }, 'feeds[0].port', '--mllp-port');
  }
  if (httpPort !== undefined) {
    set((written.http ??= {}), { port: httpPort }, 'http.port', '--http-port');
  }
  if (dataDir) set(written, { dataDir: resolve(dataDir) }, 'dataDir', '--data-dir');
  return flags;
}
