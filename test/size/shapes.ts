// Messages in which one thing repeats n times. The benchmark and the tests of size share them.

const header = (type: string) => `MSH|^~\\&|EHR|H|LIS|H|20260302081500-0600||${type}|M1|P|2.5.1`;
const PID = 'PID|1||700123^^^H^MR||Example^Avery||19840317|F';
const PV1 = `PV1|1|O${'|'.repeat(17)}V1^^^H^VN`;
const orc = (n = 0, control = 'NW') => `ORC|${control}|P${n}^EHR`;
const obr = (n = 0, test = n) => `OBR|1|P${n}^EHR||T${test}^Test ${test}^L`;
const done = (n = 0) => `OBR|1|P${n}^EHR|F${n}^LIS|T${n}^Test^L|||20260302${'|'.repeat(18)}F`;

type Lines = string | Lines[];

export function times(count: number, make: (n: number) => Lines): Lines[] {
  return Array.from({ length: count }, (_, n) => make(n + 1));
}

export function text(type: string, ...lines: Lines[]): string {
  return `${[header(type), ...lines].flat(5).join('\r')}\r`;
}

export const oml = (...lines: Lines[]) => text('OML^O21', PID, PV1, ...lines);
export const oru = (...lines: Lines[]) => text('ORU^R01', PID, PV1, ...lines);
export const order = (n = 0): Lines => [orc(n), obr(n)];
const adt = (...lines: Lines[]) => text('ADT^A08', 'EVN|A08', PID, PV1, ...lines);

export const SEGMENTS = {
  NTE: (n: number) => `NTE|1||Note ${n}`,
  AL1: (n: number) => `AL1|1|DA|A${n}^Allergen ${n}^L|SV|Rash`,
  IN1: (n: number) => `IN1|1|G${n}^Plan|PAY${n}^^^H|Insurer ${n}${'|'.repeat(12)}Holder^No${n}`,
  NK1: (n: number) => `NK1|1|Kin^No${n}|SPO`,
  GT1: (n: number) => `GT1|1|G${n}|Guarantor^No${n}`,
  DG1: (n: number) => `DG1|1||D${n}^Diagnosis ${n}^L`,
  TQ1: (n: number) =>
    `TQ1|1||||||${new Date(n * 864e5).toISOString().slice(0, 10).replaceAll('-', '')}`,
  PRT: (n: number) => `PRT|1|UC||RCT|${n}^Doctor^No${n}`,
  OBX: (n: number) => `OBX|1|NM|Q${n}^Question ${n}^L||${n}|mg|||||F`,
  SPM: (n: number) => `SPM|1|S${n}||SER${'|'.repeat(13)}20260302`,
  SAC: (n: number) => `SAC|||C${n}`,
  IPC: (n: number) => `IPC|A${n}|R${n}|1.2.840.99.${n}|S${n}|CT`,
  ZDS: (n: number) => `ZDS|1.2.840.99.${n}`,
  ZXX: (n: number) => `ZXX|${n}`,
};
const { NTE, OBX, SPM } = SEGMENTS;
const line = (n: number) => `OBX|1|TX|R^Report^L||Line ${n}||||||F`;
const file = (n: number) =>
  `OBX|1|ED|D^Document^L||^AP^PDF^Base64^${btoa(`%PDF-${n}`.padEnd(13))}||||||F`;
const repeats = (count: number, make: (n: number) => string) => times(count, make).join('~');

export interface Shape {
  kind: 'Order' | 'Result' | 'ADT';
  what: string;
  /** The larger of the two counts that are compared. */
  most: number;
  make: (count: number) => string;
}

function shapes(kind: Shape['kind'], most: number, makers: Record<string, Shape['make']>): Shape[] {
  return Object.entries(makers).map(([what, make]) => ({ kind, what, most, make }));
}

function each(names: string, around: (lines: Lines[]) => string) {
  const makers = names.split(' ').map((name) => {
    const make = SEGMENTS[name as keyof typeof SEGMENTS];
    return [name, (count: number) => around(times(count, make))];
  });
  return Object.fromEntries(makers) as Record<string, Shape['make']>;
}

export const SHAPES: Shape[] = [
  ...shapes('Order', 5000, {
    ...each('AL1 IN1 NK1 GT1', (lines) => oml(lines, order())),
    ...each('NTE DG1 TQ1 PRT OBX SPM IPC ZDS ZXX', (lines) => oml(order(), lines)),
    SAC: (count) => oml(order(), SPM(0), times(count, SEGMENTS.SAC)),
    'AL1 of one allergen': (count) =>
      oml(
        times(count, (n) => `AL1|1|DA|A^A^L||Sign ${n}`),
        order(),
      ),
    'NTE for the patient': (count) =>
      oml(
        order(),
        times(count, (n) => `${NTE(n)}|PI`),
      ),
    'NTE of an OBX': (count) => oml(order(), OBX(0), times(count, NTE)),
    'OBX of one question': (count) =>
      oml(
        order(),
        times(count, (n) => `OBX|1|NM|Q^Q^L||${n}`),
      ),
    'OBX lines of one text': (count) => oml(order(), times(count, line)),
    'OBX files': (count) => oml(order(), times(count, file)),
    'OBX of an SPM': (count) => oml(order(), SPM(0), times(count, OBX)),
    'SPM with no id': (count) =>
      oml(
        order(),
        times(count, () => 'SPM|1|||SER'),
      ),
    'PID and PV1 again': (count) =>
      oml(
        times(count, () => [PID, PV1]),
        order(),
      ),
    'prior results': (count) =>
      oml(
        order(),
        times(count, (n) => [orc(n, 'PR'), obr(n), OBX(n)]),
      ),
    'SGH with no SGT': (count) =>
      oml(
        order(),
        times(count, () => 'SGH|1'),
      ),
    ADD: (count) =>
      oml(
        order(),
        NTE(0),
        times(count, (n) => `ADD| and ${n}`),
      ),
  }),
  ...shapes('Order', 1000, {
    'ORC and OBR': (count) => oml(times(count, order)),
    'OBR under one number': (count) =>
      oml(
        orc(),
        times(count, (n) => obr(0, n)),
      ),
    'ORC and OBR of one SPM': (count) => text('OML^O33', PID, SPM(0), times(count, order)),
    'children of one order': (count) =>
      oml(
        orc(0, 'PA'),
        obr(),
        times(count - 1, (n) => [`${orc(n, 'CH')}||||||P0&EHR`, obr(n)]),
      ),
    'repetitions of PID-3': (count) =>
      oml(order()).replace(
        '700123^^^H^MR',
        repeats(count, (n) => `${n}00^^^H${n}^MR`),
      ),
    'repetitions of PID-5, 11 and 13': (count) =>
      oml(order()).replace(
        'Example^Avery||19840317|F',
        `${repeats(count, (n) => `Name${n}`)}|||F|||${repeats(count, (n) => `${n} Street`)}||` +
          repeats(count, (n) => `555${n}`),
      ),
    'repetitions of OBR-28': (count) =>
      oml(orc(), obr() + '|'.repeat(24) + repeats(count, (n) => `${n}^Doctor${n}`)),
    'repetitions of OBX-5': (count) =>
      oml(order(), `OBX|1|CWE|Q^Q^L||${repeats(count, (n) => `A${n}^Answer^L`)}`),
  }),
  ...shapes('Result', 5000, {
    ...each('OBX NTE TQ1 PRT SPM IPC', (lines) => oru(done(), lines)),
    SAC: (count) => oru(done(), SPM(0), times(count, SEGMENTS.SAC)),
    'NTE of an OBX': (count) => oru(done(), OBX(0), times(count, NTE)),
    'OBX of one code': (count) =>
      oru(
        done(),
        times(count, (n) => `OBX|1|NM|Q^Q^L||${n}||||||F`),
      ),
    'OBX lines of one text': (count) => oru(done(), times(count, line)),
    'OBX files': (count) => oru(done(), times(count, file)),
    'SPM with an OBX each': (count) =>
      oru(
        done(),
        times(count, (n) => [SPM(n), OBX(n)]),
      ),
  }),
  ...shapes('Result', 1000, {
    'OBR with an OBX each': (count) => oru(times(count, (n) => [done(n), OBX(n)])),
    'OBR of one SPM': (count) =>
      text(
        'OUL^R22',
        PID,
        SPM(0),
        times(count, (n) => [done(n), OBX(n)]),
      ),
  }),
  ...shapes(
    'ADT',
    5000,
    each('AL1 IN1 NK1 GT1 DG1 OBX', (lines) => adt(lines)),
  ),
  ...shapes('ADT', 1000, {
    'PID and MRG': (count) =>
      text(
        'ADT^A40',
        'EVN|A40',
        times(count, (n) => [`PID|1||A${n}^^^H^MR||Name`, `MRG|B${n}^^^H^MR`]),
      ),
  }),
];
