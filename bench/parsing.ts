import assert from 'node:assert';
import { Message } from 'node-hl7-client';
import simple from 'simple-hl7';
import { parseMessage } from '../dist/v2/message.js';
import { alternate, report, short, timed } from './measure.js';
import { newOrders } from './messages.js';

const FIELDS = Object.entries({
  PID: '1.1 3.1 3.4 3.5 5.1 5.2 5.3 7.1 8.1 11.1 11.3 11.4 11.5 11.6 13.2 13.6 13.7',
  PV1: '1.1 2.1 3.1 3.2 3.3 3.4 7.1 7.2 7.3 7.6 7.9 19.1 19.4 19.5',
  ORC: '1.1 2.1 2.2 3.1 4.1 4.2 5.1 7.4 7.6 9.1 12.1 12.2 12.3 12.6 12.9',
  OBR: '1.1 2.1 2.2 4.1 4.2 4.3 4.4 4.5 4.6 11.1 13.1 16.1 16.2 24.1',
}).map(([name, list]) => ({
  name,
  places: list.split(' ').map((place) => place.split('.').map(Number)),
}));
const PATHS = FIELDS.flatMap(({ name, places }) =>
  places.map((place) => [name, ...place].join('.')),
);

const READERS = {
  ours(text: string) {
    const message = parseMessage(text);
    const values: string[] = [];
    for (const { name, places } of FIELDS) {
      const segment = message.segment(name)!;
      for (const place of places) values.push(segment.text(place[0], place[1]));
    }
    return values;
  },
  'simple-hl7'(text: string) {
    const message = new simple.Parser().parse(text);
    const values: string[] = [];
    for (const { name, places } of FIELDS) {
      const segment = message.getSegment(name);
      for (const place of places) values.push(segment.getComponent(place[0], place[1]));
    }
    return values;
  },
  'node-hl7-client'(text: string) {
    const message = new Message({ text });
    return PATHS.map((path) => message.get(path).toString());
  },
};

export async function parsing() {
  const texts = newOrders(300).map((text) => Buffer.from(text).toString());
  assert.equal(PATHS.length, 60);
  for (const read of Object.values(READERS))
    assert.deepEqual(read(texts[0]), READERS.ours(texts[0]));
  const each = (read, times: number) => async () =>
    ((await timed(() => {
      for (let n = 0; n < times; n++) texts.forEach(read);
    })) *
      1000) /
    times /
    texts.length;
  const { ours, ...peers } = await alternate({
    ours: each(READERS.ours, 40),
    'simple-hl7': each(READERS['simple-hl7'], 20),
    'node-hl7-client': each(READERS['node-hl7-client'], 1),
  });
  for (const [name, atLeast] of [
    ['simple-hl7', 1.5],
    ['node-hl7-client', 25],
  ] as const) {
    const detail = `${short(ours)} µs; ${short(peers[name])} µs`;
    report(
      `Parse and read 60 fields: speed over ${name}'s`,
      peers[name] / ours,
      { atLeast },
      detail,
    );
  }
}
