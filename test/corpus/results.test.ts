import { expect } from 'chai';
import { PLAIN_FEED } from '../../src/gateway/channels/settings.js';
import { explainMessage } from '../../src/gateway/inbound/map.js';
import { Hl7Error, stringifyFhir } from '../../src/index.js';
import { decodeMessage } from '../../src/v2/decode.js';
import { convert } from '../support/bundles.js';
import { messagesOf } from './corpus.js';
import { refusalOf, RESULT_FILES, segmentsOf } from './result-files.js';

const isResult = (obx: string[]) =>
  obx[0] === 'OBX' && obx[11] !== 'O' && !['QST', 'SCI'].includes(obx[29]);

const wordsOf = (text: string) => text.replace(/\\[^\\]{1,40}\\/g, ' ').match(/[\p{L}\d]+/gu) ?? [];

/** A number with the digits that it was sent with, as JSON can write it. */
const digitsOf = (number: string) =>
  number
    .replace(/^\+/, '')
    .replace(/^(-?)0*(?=\d)/, '$1')
    .replace(/^(-?)\./, '$10.')
    .replace(/\.$/, '');

/** Whether an Observation, or one of its components, has one repetition of an OBX-5. */
function holds(answer: any, type: string, sent: string): boolean {
  const [name, value]: any = Object.entries(answer).find(([key]) => key.startsWith('value')) ?? [];
  const amount = ({ comparator = '', value }: any) => comparator + String(value);
  const [first = '', second = '', third = '', fourth = ''] = sent
    .split('^')
    .map((part) => part.trim());
  const number = type === 'SN' ? first.replace(/^=$/, '') + digitsOf(second) : digitsOf(first);
  switch (name) {
    case 'valueQuantity':
      return (
        amount(value) === number.replace(/^([<>]=?) *(.*)/, (_, sign, n) => sign + digitsOf(n)) &&
        !third
      );
    case 'valueRatio':
      return amount(value.numerator) === number && amount(value.denominator) === digitsOf(fourth);
    case 'valueRange':
      return amount(value.low) === number && amount(value.high) === digitsOf(fourth);
    case 'valueDateTime':
    case 'valueTime':
      return value.replace(/\D/g, '').startsWith(/^\d+/.exec(first)![0]);
    case 'valueCodeableConcept':
      return wordsOf(`${first} ${second}`).every((word) => stringifyFhir(value).includes(word));
    case 'valueString': {
      const isText = ['ST', 'TX', 'FT', 'NM', 'SN', ''].includes(type);
      return wordsOf(isText ? sent : first).every((word) => value.includes(word));
    }
    default:
      return false;
  }
}

/** Whether an attachment has an ED's data, as bytes or as the text that it is, or an RP's pointer. */
function isAttached({ data, url, title }: any, type: string, sent: string): boolean {
  const parts = sent.split('^');
  if (type === 'RP') return `${url} ${title}`.includes(parts[0].replaceAll('\\T\\', '&'));
  const payload = parts.length > 5 ? parts.slice(4).join('^') : parts.at(-1)!;
  const bytes = Buffer.from(data ?? '', 'base64');
  const start = Buffer.from(payload.slice(0, 400), 'base64');
  return (
    (start.length > 0 && bytes.includes(start)) ||
    (payload !== '' && wordsOf(payload).every((word) => bytes.toString().includes(word)))
  );
}

describe('the results of the corpus', () => {
  let checked = 0;

  for (const file of RESULT_FILES) {
    const cause = refusalOf(file);
    it(`${cause ? 'refuses' : 'finds each result of'} ${file}`, async () => {
      const messages = await messagesOf(file);
      expect(messages).to.not.be.empty;
      for (const bytes of messages) {
        if (cause) {
          const error = await convert(bytes).catch((thrown) => thrown);
          expect(error).to.be.instanceOf(Hl7Error);
          expect(error.message).to.match(cause);
          continue;
        }
        const { all, follow } = await convert(bytes);
        const segments = segmentsOf(decodeMessage(bytes).text);
        const reports = all('DiagnosticReport');
        expect(reports).to.have.length(segments.filter(([name]) => name === 'OBR').length);
        const observations = reports.flatMap(({ result = [] }) => result.map(follow));
        const attachments = reports.flatMap(({ presentedForm = [] }) => presentedForm);
        const missing: string[] = [];
        for (const obx of segments.filter(isResult)) {
          const [type, code] = [obx[2].toUpperCase(), obx[3].split('^')[0].trim()];
          const coded = observations.filter(
            (one) => !code || one.code.coding?.some((coding) => coding.code === code),
          );
          const answers = coded.flatMap((one) => [one, ...(one.component ?? [])]);
          const values = obx[5].split('~').filter((value) => /[^\s^"]/.test(value));
          const isFound = (value: string) =>
            answers.some((answer) => holds(answer, type, value)) ||
            (['ED', 'RP', 'CE'].includes(type) &&
              attachments.some((one) => isAttached(one, type, value)));
          const isBlankLine = ['TX', 'FT'].includes(type);
          if (values.length > 0 ? !values.every(isFound) : coded.length === 0 && !isBlankLine) {
            missing.push(obx.join('|').slice(0, 120));
          }
          checked++;
        }
        expect(missing).to.eql([]);
      }
    });
  }

  it('has checked the results of all those', () => {
    expect(checked).to.be.above(900);
  });

  it('explains where a result goes', async () => {
    const [bytes] = await messagesOf(RESULT_FILES.find((file) => file.includes('LRI_1.0_1.1'))!);
    const { fields } = await explainMessage(bytes, PLAIN_FEED);
    const wentTo = (name: string) => fields.find(({ field }) => field === name)!.elements;
    expect(wentTo('OBX-5')).to.include('Observation.valueQuantity');
    expect(wentTo('OBR-25')).to.include('DiagnosticReport.status');
  });
});
