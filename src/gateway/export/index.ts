import type { Services } from '../services.js';
import { Sender } from './sender.js';
import { Poller } from './poller.js';

export interface Export {
  senders: readonly Sender[];
  poller: Poller;
  close(): Promise<void>;
}

/** Starts watching the FHIR server, and sending to each destination. */
export async function startExport(services: Services): Promise<Export> {
  const senders = [...services.settings().destinations.values()].map(
    (one) => new Sender(one, services),
  );
  const workers = await Promise.all(senders.map((sender) => sender.start()));
  const poller = new Poller(services);
  return {
    senders,
    poller,
    close: async () => void (await Promise.all([poller, ...workers].map((part) => part.close()))),
  };
}
