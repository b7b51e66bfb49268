import { stringifyFhir, toFhir } from '../dist/index.js';
import { startConverter } from '../test/interop/peers/converter.js';
import { alternate, report, short, timed } from './measure.js';
import { newOrders, withAttachment, withOrders } from './messages.js';

const toJson = async (bytes: Buffer) => stringifyFhir((await toFhir(bytes)).bundle);

/** Microseconds for each. */
export const each =
  <T>(items: T[], times: number, work: (item: T) => unknown) =>
  async () => {
    const total = await timed(async () => {
      for (let n = 0; n < times; n++) for (const item of items) await work(item);
    });
    return (total * 1000) / times / items.length;
  };

const texts = newOrders(60);
const messages = texts.map((text) => Buffer.from(text));

export async function converting() {
  const bundles = await Promise.all(messages.map(async (bytes) => JSON.parse(await toJson(bytes))));
  const { ours, floor } = await alternate(
    { ours: each(messages, 40, toJson), floor: each(bundles, 40, JSON.stringify) },
    { rounds: 11, warmUps: 4 },
  );
  report(
    "Bytes to Bundle JSON: time over `JSON.stringify`'s",
    ours / floor,
    { atMost: 3 },
    `${short(ours)} µs; ${short(floor)} µs`,
  );

  for (const [what, make, size] of [
    ['500 orders over 50', withOrders, 50],
    ['a 10 MB attachment over 1 MB', withAttachment, 1],
  ] as const) {
    const sized = (factor: number) => each([Buffer.from(make(size * factor))], 30 / factor, toJson);
    const { small, large } = await alternate({ small: sized(1), large: sized(10) });
    report(
      `Bytes to Bundle JSON: time for ${what}`,
      large / small,
      { atMost: 15 },
      `${short(large / 1000)} ms; ${short(small / 1000)} ms`,
    );
  }
}

export async function peerConverter() {
  const converter = await startConverter();
  try {
    const peer = async () => {
      const { milliseconds, conversions } = await converter.time(texts, 1);
      return (milliseconds * 1000) / conversions;
    };
    const { ours, theirs } = await alternate(
      { ours: each(messages, 40, toJson), theirs: peer },
      { warmUps: 6 },
    );
    report(
      "Bytes to Bundle JSON: speed over LinuxForHealth's",
      theirs / ours,
      { atLeast: 50 },
      `${short(ours)} µs; ${short(theirs / 1000)} ms`,
    );
  } finally {
    await converter.stop();
  }
}
