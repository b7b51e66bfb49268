import { expect } from 'chai';
import fc from 'fast-check';
import { type Frame, Framer, toFrame } from '../../../src/v2/mllp/framer.js';
import { END, VT } from '../../support/mllp.js';

function run(chunks: (string | Buffer)[], maxSize?: number) {
  const seen = { frames: [] as Frame[], junk: 0, abandoned: 0 };
  const sink = {
    frame: (frame: Frame) => seen.frames.push(frame),
    junk: (count: number) => (seen.junk += count),
    abandoned: () => seen.abandoned++,
  };
  const framer = new Framer(sink, maxSize);
  for (const chunk of chunks) framer.push(Buffer.from(chunk));
  return { ...seen, framer, texts: seen.frames.map((frame) => String(frame.bytes)) };
}

describe('MLLP framing', () => {
  it('finds each message once, wherever the stream is split', () => {
    const byte = fc.oneof(fc.constantFrom(0x0b, 0x0d, 0x1c), fc.nat(255));
    const message = fc
      .array(byte, { maxLength: 40 })
      .map((bytes) => Buffer.from(bytes))
      .filter((bytes) => !['\x1c\r', '\x1c\n', '\x1c\x0b'].some((end) => bytes.includes(end)));
    const sizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 });
    const property = fc.property(fc.array(message), sizes, (messages, chunkSizes) => {
      const stream = Buffer.concat(messages.map(toFrame));
      const chunks = [];
      for (let at = 0; at < stream.length; at += chunks.at(-1)!.length) {
        chunks.push(stream.subarray(at, at + chunkSizes[chunks.length % chunkSizes.length]));
      }
      const { frames, junk } = run(chunks);
      expect(frames.map((frame) => frame.bytes)).to.eql(messages);
      expect(junk).to.equal(0);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('ignores padding and byte-order marks, and counts other bytes as junk', () => {
    expect(run([`\uFEFF${VT}a${END}\r\n\0 ${VT}b${END}`])).to.deep.include({
      texts: ['a', 'b'],
      junk: 0,
    });
    expect(run([`ping${VT}a${END}`])).to.deep.include({ texts: ['a'], junk: 4 });
  });

  it('takes a frame whose CR is missing, once that is certain', () => {
    expect(run([`${VT}a\x1c${VT}b\x1c\n${VT}c\x1c`]).texts).to.eql(['a', 'b']);
  });

  it('does not join a frame that was given up to the next', () => {
    const result = run([`${VT}MSH|half`, `${VT}MSH|whole${END}`]);
    expect(result).to.deep.include({ texts: ['MSH|whole'], abandoned: 1 });
  });

  it('keeps only the start of an oversized frame, and carries on', () => {
    const endless = [`${VT}MSH|`, ...Array(100).fill('x'.repeat(1000))];
    expect(run(endless, 20_000).framer.bufferedBytes).to.equal(8192);

    const { frames, texts } = run([...endless, END, VT, 'y'.repeat(20_000), END], 20_000);
    expect(frames.map(({ oversized, size }) => [oversized, size])).to.eql([
      [true, 100_004],
      [false, 20_000],
    ]);
    expect(texts[0]).to.equal('MSH|'.padEnd(8192, 'x'));
  });
});
