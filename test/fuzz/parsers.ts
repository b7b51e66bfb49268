import assert from 'node:assert/strict';
import { MatchError } from '../../src/fhir/resources/errors.js';
import { PLAIN_FEED } from '../../src/gateway/channels/settings.js';
import { convertMessage } from '../../src/gateway/operator/convert.js';
import { buildAck } from '../../src/v2/ack/build.js';
import { readReply } from '../../src/v2/ack/reply.js';
import { splitMessages } from '../../src/v2/files.js';
import { fingerprint } from '../../src/v2/fingerprint.js';
import { canFrame, type Frame, Framer } from '../../src/v2/mllp/framer.js';
import { Hl7Error } from '../../src/v2/problem.js';
import { readHeader, readMessage } from '../../src/v2/read.js';
import * as times from '../../src/v2/time.js';
import { type Random, seeded } from '../model/random.js';
import * as inputs from './inputs.js';

/** Throws if the parser misbehaves. True if it gave a result, and false if it refused the input. */
type Check = (input: Buffer, random: Random) => boolean | Promise<boolean>;

const checkFrames: Check = (input, random) => {
  const maxSize = random.pick([100, 1000, 1 << 20]);
  const read = (chunks: Buffer[]) => {
    const frames: Frame[] = [];
    const framer = new Framer({ frame: (frame) => frames.push(frame) }, maxSize);
    for (const chunk of chunks) {
      framer.push(chunk);
      assert.ok(framer.bufferedBytes <= maxSize, 'it holds more than its limit');
    }
    framer.end();
    return frames;
  };
  const frames = read([input]);
  assert.deepEqual(read(inputs.chunks(random, input)), frames, 'the chunks matter');
  for (const { bytes, oversized, size } of frames) {
    assert.equal(oversized, size > maxSize);
    assert.ok(bytes.length <= maxSize && input.includes(bytes), 'a frame was never sent');
  }
  return frames.length > 0;
};

const checkMessage: Check = async (input) => {
  fingerprint(input);
  const answer = (problem?: Hl7Error['problem']) => {
    const errors = problem ? [problem] : [];
    const ack = buildAck(readHeader(input), { code: problem ? 'AE' : 'AA', errors });
    assert.ok(canFrame(ack), 'its ACK cannot be framed');
  };
  try {
    const message = readMessage(input);
    message.leaves();
    readReply(message);
    await convertMessage(input, PLAIN_FEED);
    answer();
    return true;
  } catch (error) {
    // The message was read, and two of its own orders cannot be told apart.
    if (error instanceof MatchError) return false;
    if (!(error instanceof Hl7Error)) throw error;
    assert.ok(error.message.length < 2000, 'the refusal quotes too much');
    answer(error.problem);
    return false;
  }
};

const checkFile: Check = async (input, random) => {
  const read = async (chunks: Buffer[]) => {
    const found = [];
    try {
      for await (const message of splitMessages(chunks)) found.push(message);
    } catch (error) {
      if (!(error instanceof Hl7Error)) throw error;
      return [];
    }
    return found;
  };
  const messages = await read([input]);
  assert.deepEqual(await read(inputs.chunks(random, input)), messages, 'the chunks matter');
  const size = messages.reduce((sum, { bytes }) => sum + bytes.length, 0);
  assert.ok(size <= 4 * input.length, 'the messages are far larger than their file');
  return messages.length > 0;
};

const ZONES = ['UTC', '-05:00', 'America/Chicago', 'Australia/Lord_Howe', 'Pacific/Kiritimati'];
const FHIR_TIME =
  /^\d{4}(-\d\d(-\d\d(T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?[+-](0\d:[0-5]\d|1[0-3]:[0-5]\d|14:00))?)?)?$/;

const checkTime: Check = (input, random) => {
  const text = input.toString('latin1');
  const zone = random.pick(ZONES);
  const time = times.parseTime(text);
  if (time) {
    for (const fhir of [times.toFhirDateTime(time, zone), times.toFhirInstant(time, zone)]) {
      assert.match(fhir, FHIR_TIME);
      assert.ok(!Number.isNaN(Date.parse(fhir)), `${fhir} never happened`);
    }
    times.hasOffsetOf(time, zone);
    times.isInRepeatedHour(time, random.pick([zone, undefined]));
  }
  const dtm = times.fromFhirDateTime(text, random.pick([zone, undefined]));
  assert.ok(dtm === undefined || times.parseTime(dtm), `${dtm} is no DTM`);
  return [time, dtm, times.toFhirTime(text), times.fromFhirTime(text)].some(Boolean);
};

export const PARSERS = {
  frames: { input: inputs.stream, check: checkFrames },
  messages: { input: inputs.message, check: checkMessage },
  files: { input: inputs.file, check: checkFile },
  times: { input: inputs.time, check: checkTime },
};

export type ParserName = keyof typeof PARSERS;

/** The input that a seed stands for, and the check of its parser. */
export function trial(name: ParserName, seed: number) {
  const random = seeded(seed);
  const input = PARSERS[name].input(random);
  return { input, run: async () => PARSERS[name].check(input, random) };
}
