import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { gatherFromResources } from '../../src/fhir/graph/from-resources.js';
import { parseMessage, type Message } from '../../src/v2/message.js';
import { readMessage } from '../../src/v2/read.js';
import { convert } from '../support/bundles.js';
import { destinationWith, writeGraph } from '../support/to-v2.js';
import { readProfile } from './conformance-profile.js';
import { CONVERTIBLE, CORPUS, messagesOf } from './corpus.js';

const PROFILE = join(CORPUS, '..', 'profiles', 'nist-loi', 'LOI_integration_profile.xml');

/** The guide's structure for a message that has financial or public health facts, or neither. */
function structureOf(sent: Message) {
  const profiles = sent.segment('MSH')!.rawField(21);
  const addOn = /_FI_|9\.80\^/.test(profiles) ? '_FI' : /_PH_|9\.94\^/.test(profiles) ? '_PH' : '';
  return `OML_O21:LOI_NG_PRU${addOn}`;
}

describe("NIST's profile of the Lab Orders Interface", () => {
  const check = readProfile(readFileSync(PROFILE, 'utf8'));
  const orders: { file: string; sent: Message; graphs: any[] }[] = [];

  before(async () => {
    for (const { file } of CONVERTIBLE.filter(({ file }) => /usnistgov.*\/LOI_/.test(file))) {
      const [bytes] = await messagesOf(file);
      const sent = readMessage(bytes);
      if (sent.all('ORC').some((orc) => orc.text(1) !== 'NW')) continue;
      orders.push({
        file,
        sent,
        graphs: gatherFromResources([(await convert(bytes)).bundle]).graphs,
      });
    }
    expect(orders).to.not.be.empty;
  });

  /** What the export of NIST's orders breaks, and NIST's own messages do not. */
  function faultsWith(keys: object) {
    const destination = destinationWith({
      message: 'OML^O21',
      header: { sendingFacility: 'CLINIC' },
      ack: { mode: 'enhanced' },
      ...keys,
    });
    const faults = orders.flatMap(({ sent, graphs }) => {
      const structure = structureOf(sent);
      const theirs = check(sent, structure);
      return graphs
        .flatMap((graph) => check(writeGraph(graph, destination)!.message, structure))
        .filter((fault) => !theirs.includes(fault));
    });
    return [...new Set(faults)].sort();
  }

  it('finds a field that is missing, forbidden, repeated or too long', () => {
    const { sent } = orders[0];
    const broken = parseMessage(sent.toString());
    const pid = broken.segment('PID')!;
    pid.set(7, '');
    pid.set(19, '1');
    pid.setRaw(5, `A^${'B'.repeat(31)}^^^^^L~C^^^^^^L`);
    expect(check(broken, structureOf(sent))).to.include.members([
      'PID-7 is missing',
      'PID-19 is not allowed',
      'PID-5 repeats too often',
      'PID-5.2 is too long',
    ]);
  });

  it("finds nothing wrong with NIST's orders, exported with profile: loi", () => {
    expect(faultsWith({ profile: 'loi', lengths: 'standard' })).to.eql([]);
  });

  it('finds, without that key, only what the guide takes from later versions or forbids of 2.5.1', () => {
    expect(faultsWith({})).to.have.members([
      ...['MSH-21 is missing', 'OBX-29 is missing', 'OBX-2 CE is not allowed'],
      // The guide wants HL7's null, and R, where the order says nothing.
      ...['GT1-21 is missing', 'TQ1-9 is missing'],
      // Older receivers read a telephone number only here.
      ...['NK1-5', 'OBR-17', 'ORC-14', 'ORC-23', 'PID-13'].map(
        (field) => `${field}.1 is not allowed`,
      ),
    ]);
  });
});
