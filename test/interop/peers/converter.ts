import { call, startJvm, type Peer } from './jvm.js';

export interface Timing {
  milliseconds: number;
  conversions: number;
  outputCharacters: number;
}

/** Both calls reject if the converter refuses a message, so that a failure is never timed. */
export interface Converter extends Peer {
  /** The Bundle's JSON text. */
  convert(message: string): Promise<string>;
  /** Converts each message `times` times, on one thread, with the converter's default options. */
  time(messages: readonly string[], times: number): Promise<Timing>;
}

/** Starts LinuxForHealth's hl7v2-fhir-converter, which only the benchmark uses. */
export async function startConverter(): Promise<Converter> {
  const peer = await startJvm({ module: 'converter', mainClass: 'ConverterService' });
  return {
    ...peer,
    convert: (message) => call(peer, '/convert', { message }),
    time: (messages, times) => call(peer, '/time', { messages, times }),
  };
}
