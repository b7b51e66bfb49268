import type { Services } from '../services.js';
import { Sender } from './sender.js';
import { Watcher } from './poller.js';

export interface Export {
  senders: readonly Sender[];
  watcher: Watcher;
  close(): Promise<void>;
}

/** Starts watching the FHIR server, and sending to each destination. */
export async function startExport(services: Services): Promise<Export> {
  const senders = [...services.destinations.values()].map((one) => new Sender(one, services));
  const workers = await Promise.all(senders.map((sender) => sender.start()));
  const watcher = new Watcher(services);
  return {
    senders,
    watcher,
    close: async () => void (await Promise.all([watcher, ...workers].map((part) => part.close()))),
  };
}
