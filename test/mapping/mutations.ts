import { readFileSync } from 'node:fs';
import type { Random } from '../model/stories.js';
import { segment } from '../support/orders.js';

const SEEDS = [
  readFileSync('samples/lab/1-new.hl7', 'utf8') +
    [
      'NK1|1|Sample^Max|SPO',
      'SAC|||C1',
      'PRT|1|UC||OP|77^Doctor',
      'OBX|2|SN|Q||^1^-^2',
      'OBX|3|ED|D||^AP^PDF^Base64^aGk=',
    ].join('\n'),
  readFileSync('samples/radiology/1-new.hl7', 'utf8') +
    ['PV2|||X', 'PD1', 'IPC|A1||1.2.840.99.1', segment('TQ1', { 3: 'Q6H', 6: '2^d' })].join('\n'),
];

const ODD_VALUES = [
  ...[
    '',
    '""',
    ' ',
    '0',
    '-1',
    '1.50',
    '1e999',
    '99999999999999999999',
    'x',
    'a  b',
    '\t',
    '\u00a0',
    '😀',
    '<&>',
  ],
  ...[
    '^',
    '^^^x',
    '&&x',
    '~',
    'x~y',
    '\\X00\\',
    '\\X20\\',
    '\\.br\\',
    '\\',
    'x^y^HL70136',
    'x^y^UCUM',
    'x^y^LN^^^^v',
  ],
  ...[
    '2024',
    '202402',
    '20240230',
    '00000101',
    '99991231235959+1400',
    '20240101^20230101',
    '202401010800',
    '2400',
  ],
  ...[
    '1^^1.2^ISO',
    'x^^^&urn:oid:x&URI',
    '1^^^^^^20240101^20230101',
    'Q0H',
    'PRN',
    'HS',
    'BID HS',
    '-2^h',
    '0^d',
  ],
  ...['NM', 'SN', 'ED', 'RP', 'CWE', 'TM', 'DR', 'XAD', 'Y', 'D', 'constructor', '__proto__'],
];

/** A sample order with some fields, or some of their components, replaced by odd values. */
export function mutatedMessage(random: Random): string {
  const segments = random
    .pick(SEEDS)
    .split('\n')
    .map((line) => line.split('|'));
  for (let edits = 1 + random.below(25); edits > 0; edits--) {
    const fields = segments[1 + random.below(segments.length - 1)];
    const at = 1 + random.below(random.pick([8, 20, 50]));
    const components = random.below(2) === 0 ? [] : (fields[at] ?? '').split('^');
    components[components.length > 0 ? random.below(14) : 0] = random.pick(ODD_VALUES);
    fields[at] = components.join('^');
  }
  return segments.map((fields) => fields.join('|')).join('\r');
}

const ODD_JSON = [
  null,
  '',
  ' ',
  'a|b\rMSH|',
  0,
  -1.5,
  true,
  [],
  {},
  [null],
  [{}],
  { reference: '#' },
  '2024-13-45',
  'constructor',
];

/** Replaces some values, anywhere in some JSON, by odd ones. */
export function mutateJson(random: Random, json: object): void {
  const places: [any, string][] = [];
  const collect = (node: any) => {
    for (const [key, value] of Object.entries(node)) {
      places.push([node, key]);
      if (value && typeof value === 'object') collect(value);
    }
  };
  collect(json);
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const [node, key] = random.pick(places);
    node[key] = structuredClone(random.pick(ODD_JSON));
  }
}
