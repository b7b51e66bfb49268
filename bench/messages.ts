import { readFileSync } from 'node:fs';
import { seeded } from '../test/model/stories.js';

const random = seeded(1);
const sample = (path: string) => readFileSync(`samples/${path}`, 'utf8').replaceAll('\n', '\r');
const LAB = sample('lab/1-new.hl7');
const RADIOLOGY = sample('radiology/1-new.hl7')
  .replace('|2.3.1|', '|2.5.1|')
  .replace('101000|', '101000-0600|');
const ONE_TEST = LAB.slice(0, LAB.indexOf('ORC|NW|L5002'));

const NAMES = ['Example', 'Müller', 'Okafor', 'Nguyen', 'García', "O'Sample"];
const TESTS = ['2951-2^Sodium', '2823-3^Potassium', '718-7^Hemoglobin', '2160-0^Creatinine'];
const NOTE =
  'NTE|1||Please telephone the ward with any critical result, and send a copy of the report to the family doctor. The patient is hard of hearing.';
let serial = 1000;

/** A new order with numbers of its own: an OML with one or two tests, or an ORM. About 1 KB. */
export function newOrder(patient = serial + 1): string {
  serial++;
  return random
    .pick([LAB, ONE_TEST, RADIOLOGY])
    .replace(/EHR-100\d/, `C${serial}`)
    .replace(/\b(L5001|L5002|R7001|REQ300)\^/g, `$1-${serial}^`)
    .replace(/\b(700123|700456|V8800\d)\^/g, (_, id) => `${id[0]}${patient}^`)
    .replace(
      /\|(Example|Muster)\^.*?\|\|\d{8}/,
      `|${NAMES[patient % NAMES.length]}^Avery^J||19840317`,
    )
    .replace(/\b471\d\^/g, `47${patient % 20}^`)
    .replace('57698-3^Lipid panel with direct LDL', random.pick(TESTS))
    .replace(/\rOBR\|.*?\r/, `$&${NOTE}\r`)
    .replace('68.50', (50 + random.below(5000) / 100).toFixed(1));
}

/** Three in a row are for one patient and visit. */
export const newOrders = (count: number) =>
  Array.from({ length: count }, () => newOrder(Math.floor(serial / 3)));

export function withOrders(count: number): string {
  const orders = Array.from(
    { length: count },
    (_, n) =>
      `ORC|NW|B${serial}-${n}^EHR\rOBR|${n + 1}|||${random.pick(TESTS)}^LN\rNTE|1||Note ${n}\r`,
  );
  return newOrder().replace(/ORC\|.*/s, orders.join(''));
}

export function withAttachment(megabytes: number): string {
  const data = Buffer.alloc(megabytes * 750_000, 'a scanned form').toString('base64');
  return `${newOrder()}OBX|9|ED|FORM^Requisition^99LAB||^AP^PDF^Base64^${data}||||||F\r`;
}

const [ORDER, FINAL] = ['1-new', '3-final'].map((name) => sample(`results/${name}.hl7`));

/** An order with numbers of its own, a final ORU with that many results, and a correction of all. */
export function orderAndResult(count: number) {
  serial++;
  const own = (text: string) => text.replace(/\b(L5101|S?26-0107|EHR-1101)\b/g, `$1-${serial}`);
  const version = (status: string) => {
    const results = Array.from({ length: count }, (_, n) => {
      const value = (random.below(20_000) / 100).toFixed(2);
      return `OBX|${n + 1}|NM|T${n}^Analyte ${n}^99LAB||${value}|mmol/L^^UCUM|3.5-145|N|||${status}\r`;
    });
    return own(FINAL)
      .replace('LIS-2102', `${status}${serial}`)
      .replace('|CH|F', `|CH|${status}`)
      .replace(/OBX\|.*(?=SPM)/s, results.join(''));
  };
  return { order: own(ORDER), result: version('F'), correction: version('C') };
}
