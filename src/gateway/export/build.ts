import type { DestinationConfig } from '../../config/index.js';
import { mapToV2, type Stamp } from '../../mapping/to-v2/message.js';
import type { PlannedMessage } from '../../fhir/model/export-plan.js';
import type { DestinationMapping } from '../../mapping/to-v2/settings.js';
import { encodeMessage } from '../../v2/encode.js';
import type { ClientOptions } from '../../v2/mllp/client.js';
import { ErrorCode, Hl7Error, type Problem } from '../../v2/problem.js';
import type { SendingHook } from '../channels/hooks.js';

export interface Outgoing {
  bytes: Buffer;
  text: string;
  controlId: string;
  /** Such as `ORM^O01`. */
  type: string;
  warnings: Problem[];
  placerNumbers: string[];
  fillerNumbers: string[];
  patientIds: string[];
  /** OBR-4.1 of each order. */
  services: string[];
}

export type OutgoingSettings = DestinationMapping & { unencodable?: 'error' | 'substitute' };

/** A destination's message: written, passed through its hook, and encoded. */
export async function buildOutgoing(
  planned: PlannedMessage,
  destination: OutgoingSettings,
  hook?: SendingHook,
  stamp?: Stamp,
): Promise<Outgoing> {
  const mapped = mapToV2(planned, destination, stamp);
  const { warnings } = mapped;
  const hooked = await hook?.(mapped.message, {
    destination: destination.name,
    orders: planned.orders.map(({ graph }) => graph),
    warn: (text) => void warnings.push({ code: ErrorCode.dataType, text }),
  });
  const message = hooked ?? mapped.message;
  if (message.get('MSH-11') === 'P' && planned.orders.some(({ snapshot }) => snapshot.test)) {
    throw new Hl7Error({
      code: ErrorCode.processingId,
      text: "the order is test data (HTEST), and the destination's hook or code map set MSH-11 to P",
      position: { segment: 'MSH', sequence: 1, field: 11 },
    });
  }

  const text = message.toString();
  const encoded = encodeMessage(text, destination.charset, destination.unencodable);
  const numbers = (field: number): string[] => [
    ...new Set(message.all('ORC').flatMap((orc) => orc.text(field) || [])),
  ];
  return {
    bytes: encoded.bytes,
    text,
    controlId: message.get('MSH-10'),
    type: destination.message,
    warnings: [...warnings, ...encoded.warnings],
    placerNumbers: numbers(2),
    fillerNumbers: numbers(3),
    services: message.all('OBR').map((obr) => obr.text(4)),
    patientIds: (message.segment('PID')?.repetitions(3) ?? []).map((cx) => cx.text),
  };
}

/** How an `MllpClient` reaches a destination. */
export function mllpOptions(destination: Omit<DestinationConfig, 'hooks'>): ClientOptions {
  const { host, port, tls, connection, charset, ack } = destination;
  return { host, port, tls, connection, charset, timeout: ack.timeout };
}
