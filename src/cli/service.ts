import type { Config } from '../config/index.js';
import { ROLES, startGateway, type Gateway, type Role } from '../gateway/gateway.js';
import type { Log } from '../gateway/runtime/log.js';

export interface ServiceOptions {
  roles?: readonly Role[];
  /** Whether a process with no admin role answers `/health`, `/ready` and `/metrics`. */
  probes?: boolean;
}

export interface Service extends Gateway {
  /** Of the HTTP server, if this process has one. */
  url?: string;
}

/** One process of the gateway, with its HTTP server. */
export async function startService(
  config: Config,
  log: Log,
  { roles = ROLES, probes = false }: ServiceOptions = {},
): Promise<Service> {
  const gateway = await startGateway(config, log, roles);
  const api = roles.includes('admin');
  if (!api && !probes) return gateway;
  try {
    const { startAdmin } = await import('../admin/server.js');
    const admin = await startAdmin(gateway, { api });
    const close = async (): Promise<void> => {
      gateway.services.intake.release();
      await admin.close();
      await gateway.close();
    };
    return { ...gateway, url: admin.url, close };
  } catch (error) {
    await gateway.close();
    throw error;
  }
}
