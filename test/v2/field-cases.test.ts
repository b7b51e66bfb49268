import { expect } from 'chai';
import { ackRequest, applicationAckCode, immediateAckCode } from '../../src/v2/ack/policy.js';
import { parseMessage } from '../../src/v2/message.js';
import { readMessage } from '../../src/v2/read.js';
import { hl7, msh } from '../support/v2-text.js';

describe('a switch of character sets within a text', () => {
  for (const [written, charset, text] of [
    ['G\\C2D41\\\\XF6\\tz', 'ASCII', 'Götz'],
    ['\\C2D42\\\\XA3\\ukasz\\C2842\\ \\XA3\\', '8859/1', 'Łukasz £'],
    ['\xe9 \\C2D4C\\\xb4\xd0', '8859/1', 'é Да'],
    ['\\M2442\\;383\\C2842\\ ab', 'ASCII', '山験 ab'],
    ['\\M2442\\K\\E\\\\C2842\\', 'ASCII', '本'],
    ['C:\\C0DE\\x', 'ASCII', 'C:\\C0DE\\x'],
  ]) {
    it(`reads ${written} as ${text}`, () => {
      const bytes = Buffer.from(hl7(msh({ 18: charset }), `NTE|1||${written}`), 'latin1');
      expect(readMessage(bytes).get('NTE-3')).to.equal(text);
    });
  }
});

describe('the answer to an ACK', () => {
  for (const [code, commit, mode, expected] of [
    ['AA', 'AL', 'auto', 'CA'],
    ['AE', 'SU', 'auto', 'CA'],
    ['AA', 'ER', 'auto', undefined],
    ['AA', '', 'auto', undefined],
    ['AA', 'AL', 'original', undefined],
    ['CA', 'AL', 'auto', undefined],
  ] as const) {
    it(`is ${expected ?? 'none'} for ${code} with MSH-15 "${commit}" in ${mode} mode`, () => {
      const ack = parseMessage(hl7(msh({ 9: 'ACK', 15: commit, 16: 'AL' }), `MSA|${code}|M7`));
      expect(immediateAckCode(ackRequest(ack, mode), 'accepted')).to.equal(expected);
      expect(applicationAckCode(ackRequest(ack, mode), 'accepted')).to.equal(undefined);
    });
  }
});

describe('a batch in the place of one message', () => {
  for (const header of ['FHS', 'BHS']) {
    it(`is refused as a batch when it starts with ${header}`, () => {
      const batch = hl7(`${header}|^~\\&`, msh(), 'PID|1', 'BTS|1');
      expect(() => parseMessage(batch)).to.throw(
        `This is a batch (${header}), and none of its messages`,
      );
    });
  }
});
