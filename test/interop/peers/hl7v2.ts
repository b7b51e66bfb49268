import type { ParsedMessage } from './hl7v2-report.js';
import { call, QUICK_START, startJvm, type Peer } from './jvm.js';

export interface Receiver {
  readonly port: number;
  /** Each message so far, in order. A message is recorded before it is acknowledged. */
  received(): Promise<ParsedMessage[]>;
  close(): Promise<void>;
}

export interface Hl7v2 extends Peer {
  /** Segments must end in CR, as on the wire. */
  parse(message: string): Promise<ParsedMessage>;
  /**
   * Sends to a loopback port on one connection, and returns each message's first reply. HAPI parses
   * and encodes what it sends, so use `mllpSend` for a malformed message.
   */
  send(port: number, messages: readonly string[], timeoutMs?: number): Promise<ParsedMessage[]>;
  /** Starts an MLLP server on loopback. It answers AA, or AE to a message that has `errors`. */
  listen(options?: { port?: number; recording?: boolean }): Promise<Receiver>;
}

/** Starts HAPI HL7v2. `fullSpeed` keeps the optimizing compiler on, for a benchmark. */
export async function startHl7v2({ fullSpeed = false } = {}): Promise<Hl7v2> {
  const peer = await startJvm({
    module: 'hl7v2',
    mainClass: 'Hl7v2Service',
    jvmFlags: fullSpeed ? [] : QUICK_START,
  });
  return {
    ...peer,
    parse: (message) => call(peer, '/parse', { message }),
    send: (port, messages, timeoutMs = 20_000) =>
      call(peer, '/send', { port, messages, timeoutMs }),
    listen: ({ port = 0, recording = true } = {}) => listen(peer, port, recording),
  };
}

async function listen(peer: Peer, wantedPort: number, recording: boolean): Promise<Receiver> {
  const { port } = await call<{ port: number }>(peer, '/listen', { port: wantedPort, recording });
  return {
    port,
    received: () => call(peer, '/received', { port }),
    close: async () => {
      await call(peer, '/close', { port });
    },
  };
}
