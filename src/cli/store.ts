import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { createLog } from '../gateway/runtime/log.js';
import { hasRedis } from '../gateway/runtime/redis.js';
import { openServices, type Services } from '../gateway/services.js';
import { readConfig, type SettingOptions } from './settings.js';
import { stopRequested } from './signals.js';
import { noteUnpacking } from './terminal.js';
import { UsageError } from './usage-error.js';

export function readLimit(text: string | undefined): number {
  const limit = Number(text);
  if (!Number.isInteger(limit) || limit < 1) throw new UsageError('--limit is a whole number');
  return limit;
}

/** Opens the gateway's Redis for a command. `actor` is the user's name for the audit log. */
export async function withStore(
  options: SettingOptions,
  work: (services: Services, actor: string) => Promise<number>,
): Promise<number> {
  const config = await readConfig(options);
  if (!hasRedis(config) && !existsSync(config.dataDir)) {
    const advice = 'give the --config, --data-dir or --redis-url that serve has';
    throw new UsageError(`there is no data folder ${config.dataDir}; ${advice}`);
  }
  const log = await createLog({ level: 'silent', format: 'json' });
  // The command may have started the data folder's Redis, which must not outlive it.
  const stopped = stopRequested().then((cause) => (cause === 'output closed' ? 0 : 1));
  const services = await openServices(config, log, 'share', noteUnpacking);
  try {
    return await Promise.race([stopped, work(services, `${userName()} (terminal)`)]);
  } finally {
    await services.close();
  }
}

function userName(): string {
  try {
    return process.env.SUDO_USER ?? userInfo().username;
  } catch {
    // A container may run as a user that has no name.
    return `uid ${process.getuid?.()}`;
  }
}
