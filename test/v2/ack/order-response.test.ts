import { expect } from 'chai';
import { buildOrderResponse } from '../../../src/v2/ack/order-response.js';
import { parseMessage } from '../../../src/v2/message.js';
import { readMessage } from '../../../src/v2/read.js';
import { hl7, msh } from '../../support/v2-text.js';

/** Answers RR for each ORC of a request that has segments of these names. */
function respond(type: string, names: string, version = '2.5.1') {
  const segments = names.split(' ').map((name) => `${name}|1|x`);
  const request = parseMessage(hl7(msh({ 9: type, 12: version }), ...segments));
  const orders = request
    .all('ORC')
    .map((orc, index) => ({ orc, obr: request.all('OBR')[index], control: 'RR' }));
  const warnings = version === '2.2' ? [{ code: 102, text: 'w' }] : [];
  const response = readMessage(buildOrderResponse(request, { code: 'AA', orders, warnings }));
  const body = response.segments.slice(2).map((segment) => segment.name);
  return `${response.header.rawField(9)}: ${body.join(' ')}`;
}

describe('order responses', () => {
  for (const [type, names, expected, version] of [
    ['ORM^O01', 'PID PV1 ORC OBR NTE ORC', 'ORR^O02^ORR_O02: PID ORC OBR ORC'],
    ['ORM^O01', 'ORC', 'ORR^O02: ORC', '2.2'],
    ['OML^O21', 'PID ORC TQ1 OBR SPM ORC OBR', 'ORL^O22^ORL_O22: PID ORC OBR ORC OBR'],
    ['OML^O21', 'ORC', 'ORL^O22^ORL_O22: PID ORC'],
    [
      'OML^O33',
      'PID SPM SAC ORC OBR ORC OBR SPM ORC OBR',
      'ORL^O34^ORL_O34: PID SPM ORC OBR ORC OBR SPM ORC OBR',
    ],
    [
      'OML^O35',
      'PID SPM SAC ORC OBR SAC ORC OBR SPM ORC',
      'ORL^O36^ORL_O36: PID SPM SAC ORC OBR SAC ORC OBR SPM SAC ORC',
    ],
    ['OMG^O19', 'PID ORC OBR OBX', 'ORG^O20^ORG_O20: PID ORC OBR'],
    ['OMI^O23', 'PID ORC OBR IPC IPC ORC IPC', 'ORI^O24^ORI_O24: PID ORC OBR IPC IPC ORC OBR IPC'],
    ['ADT^A01', 'PID', 'ACK^A01^ACK: '],
  ]) {
    it(`answers ${type} with ${expected}`, () => {
      expect(respond(type, names, version)).to.equal(expected);
    });
  }

  it('gives each order its own control code and numbers, also under a shared ORC', () => {
    const request = parseMessage(
      hl7(msh(), 'ORC|NW|P1^EHR||G1', 'OBR|1|P1||GLU^Glucose', 'OBR|2|P2||K'),
    );
    const orc = request.segment('ORC');
    const [first, second] = request.all('OBR');
    const orders = [
      { orc, obr: first, control: 'OK', status: 'SC', fillerNumber: ['F1', 'LAB'] },
      { orc, obr: second, control: 'UA' },
    ];
    const response = readMessage(buildOrderResponse(request, { code: 'AA', orders }));
    expect(response.segments.slice(1).map(String)).to.eql([
      'MSA|AA|M1',
      'ORC|OK|P1^EHR|F1^LAB|G1|SC',
      'OBR|1|P1|F1^LAB|GLU^Glucose',
      'ORC|UA|P2||G1',
      'OBR|2|P2||K',
    ]);
  });

  it('sends a commit ACK as a general ACK', () => {
    const response = readMessage(buildOrderResponse(parseMessage(msh()), { code: 'CA' }));
    expect(response.get('MSH-9')).to.equal('ACK');
  });
});
