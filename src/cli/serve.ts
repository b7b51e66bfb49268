import { ROLES, type Role } from '../gateway/gateway.js';
import { createLog, originOf } from '../gateway/runtime/log.js';
import { startService } from './service.js';
import { readConfig, type SettingOptions } from './settings.js';
import { stopRequested } from './signals.js';
import { UsageError } from './usage-error.js';

export interface ServeOptions extends SettingOptions {
  role?: string;
}

/** Runs the gateway until it is told to stop, and then finishes what is in hand. */
export async function run(options: ServeOptions): Promise<number> {
  const roles = parseRoles(options.role);
  const config = await readConfig(options);
  if (!config.fhir.url) {
    throw new UsageError(
      'serve needs a FHIR server: give --fhir-url, or fhir.url in the configuration. ' +
        'To try things out, `ordergate sandbox` runs one.',
    );
  }

  const log = await createLog(config.log);
  // Node would print the error's text, which may quote a message.
  process.on('uncaughtException', (error) => {
    log.fatal(originOf(error), 'internal error; stopping');
    process.exit(1);
  });
  const stopped = stopRequested(() => log.info('SIGHUP was ignored; restart to load a new config'));
  const service = await startService(config, log, {
    roles,
    probes: options.httpPort !== undefined,
  });
  log.info({ roles, http: service.url }, 'ready');

  log.info({ signal: await stopped }, 'stopping');
  await service.close();
  log.info('stopped');
  return 0;
}

function parseRoles(text: string | undefined): readonly Role[] {
  if (text === undefined) return ROLES;
  return text.split(',').map((name) => {
    const role = ROLES.find((known) => known === name.trim());
    if (!role) throw new UsageError(`--role takes some of ${ROLES.join(',')}, not "${name}"`);
    return role;
  });
}
