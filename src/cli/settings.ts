import type { Config } from '../config/index.js';

/** The flags that stand in for the configuration, or override it. */
export interface SettingOptions {
  config?: string;
  fhirUrl?: string;
  redisUrl?: string;
  mllpPort?: number;
  httpPort?: number;
  dataDir?: string;
}

export async function readConfig(options: SettingOptions): Promise<Config> {
  const { config: file, fhirUrl, redisUrl, mllpPort, httpPort, dataDir } = options;
  const { loadConfig } = await import('../config/index.js');
  return loadConfig({ file, overrides: { fhirUrl, redisUrl, mllpPort, httpPort, dataDir } });
}
