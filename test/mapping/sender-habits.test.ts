import { expect } from 'chai';
import { mergeDraft } from '../../src/fhir/resources/merge.js';
import { Hl7Error } from '../../src/index.js';
import { explainMapping, mapToFhir, OtherTrafficError } from '../../src/mapping/to-fhir/index.js';
import { parseMessage } from '../../src/v2/message.js';
import { convert, numbers, typed } from '../support/bundles.js';
import { CBC, message, obr, orc, pid, segment } from '../support/orders.js';

const NEW = [pid(), orc('NW', 'P1'), obr(CBC)];
const withOrder = (...segments: string[]) => convert(message(...NEW, ...segments));

describe('delimiters that a sender did not escape', () => {
  for (const [sent, code, display] of [
    ['IMG1^CT Abdomen & Pelvis^L', 'IMG1', 'CT Abdomen & Pelvis'],
    ['T&S^Type&Screen^L', 'T&S', 'Type&Screen'],
    ['T\\T\\S^Type \\T\\ Screen&&^L', 'T&S', 'Type & Screen'],
    ['NA&Sodium&L', 'NA', 'Sodium'],
  ]) {
    it(`keeps all of the service ${sent}`, async () => {
      const { order } = await convert(message(pid(), orc('NW', 'P1'), obr(sent)));
      expect(order.code.coding).to.eql([{ system: 'urn:ordergate:codes:L', code, display }]);
    });
  }

  it('keeps all of a number, a sender, a place, a name and a reason', async () => {
    const { order, all } = await convert(
      message(
        { 4: 'A&M North' },
        segment('PID', { 3: '1001', 11: '5th & Main^^Springfield' }),
        segment('PV1', { 2: 'E', 3: 'A&E^Bay 3' }),
        orc('NW', 'A&E-17', '', { 21: 'AT&T Clinic' }),
        obr(CBC, { 15: '^^^HN&Head & Neck&L', 31: 'N&V' }),
      ),
    );
    expect(numbers(order, 'PLAC')).to.eql(['A&E-17']);
    expect(typed(order, 'PLAC')[0].system).to.equal('urn:ordergate:authority:A%26M%20North');
    expect(all('Patient')[0].address[0].line).to.eql(['5th & Main']);
    expect(all('Location')[0].name).to.equal('A&E, Bay 3');
    expect(all('Organization')[0].name).to.equal('AT&T Clinic');
    expect([order.bodySite[0].text, order.reasonCode]).to.eql(['Head & Neck', [{ text: 'N&V' }]]);
  });

  for (const [sent, unit] of [
    ['10^3/uL', '10^3/uL'],
    ['x10^9/L', 'x10^9/L'],
    ['kg/m^2', 'kg/m^2'],
    ['10*3/uL^10*3/uL', '10*3/uL'],
  ]) {
    it(`reads the units ${sent} as ${unit}`, async () => {
      const { all } = await withOrder(`OBX|1|NM|Q||150|${sent}`);
      expect(all('Observation')[0].valueQuantity.unit).to.equal(unit);
    });
  }
});

describe('segments out of their usual place', () => {
  const OML = { 9: 'OML^O21' };
  const RESULT = 'OBX|1|NM|HGB||13.5||||||F';

  it('takes every result after a repeated PID as prior, and makes no order of one', async () => {
    const prior = (number: string) => [orc('RE', number), obr('HGB', { 2: number }), RESULT];
    const { orders } = await convert(message(OML, ...NEW, pid(), ...prior('A'), ...prior('B')));
    expect(orders.map((order) => order.supportingInfo.length)).to.eql([2]);
  });

  for (const [control, obx, status] of [
    ['CA', RESULT, 'revoked'],
    ['NW', 'OBX|1|ST|FASTING||Y||||||O', 'active'],
  ]) {
    it(`takes ${control} with ${obx} after a repeated PID as an order`, async () => {
      const second = [pid(), orc(control, 'P2'), obr('K'), obx];
      const { orders } = await convert(message(OML, ...NEW, ...second));
      expect(orders.map((order) => order.status)).to.eql(['active', status]);
    });
  }

  it("refuses another patient's new order, also if it has an OBX", async () => {
    const second = [pid('2002'), orc('NW', 'P2'), obr('K'), RESULT];
    expect(await convert(message(OML, ...NEW, ...second)).catch(String)).to.include(
      'second patient',
    );
  });

  for (const hidden of ['OBR|2|P1||K', 'OBR||P2||GLU^Glucose']) {
    it(`refuses ${hidden} with no segment break before it`, async () => {
      const error = await convert(message(pid(), orc('NW', 'P1'), obr(CBC) + hidden)).catch(String);
      expect(error).to.include('OBR-4 runs on into an OBR segment');
    });
  }

  it('joins an ADD to the segment that it continues', async () => {
    const { order } = await withOrder('NTE|1||Call the ward be', 'ADD|fore the draw');
    expect(order.note).to.eql([{ text: 'Call the ward before the draw' }]);
  });

  it('warns of a message in parts, and of a specimen that no order follows', async () => {
    const [patient, ...order] = NEW;
    const { warnings } = await convert(
      message({ 9: 'OML^O33' }, patient, 'SPM|1|S1', ...order, 'SPM|2|S2', 'DSC|17'),
    );
    expect(warnings.map((text) => text.split(' ')[0])).to.eql(['DSC', 'SPM[2]']);
  });

  it('does not take a misspelt order type for other traffic, which a feed may ignore', async () => {
    const refusal = (type: string) => convert(message({ 9: type }, ...NEW)).catch((e) => e);
    expect(await refusal('SIU^S12')).to.be.instanceOf(OtherTrafficError);
    expect(await refusal('ORM_O01'))
      .to.be.instanceOf(Hl7Error)
      .and.not.instanceOf(OtherTrafficError);
  });
});

describe('codes and numbers that stand for several things', () => {
  it('keeps each allergy and diagnosis that shares a code, under a key of its own', async () => {
    const { all } = await withOrder(
      ...['AL1|1|DA|MISC^Penicillin', 'AL1|2|DA|MISC^Contrast'],
      ...['DG1|1||FT^Cough', 'DG1|2||FT^Fever', 'DG1|3||FT^Cough'],
    );
    const names = (type: string) => all(type).map(({ code }) => code.text);
    expect([names('AllergyIntolerance'), names('Condition')]).to.eql([
      ['Penicillin', 'Contrast'],
      ['Cough', 'Fever'],
    ]);
    const alone = await withOrder('AL1|1|DA|MISC^Contrast');
    expect(alone.all('AllergyIntolerance')[0].identifier).to.eql(
      all('AllergyIntolerance')[1].identifier,
    );
  });

  it('keeps each reaction of a repeated allergy, and the worst criticality', async () => {
    const { all } = await withOrder(
      'AL1|1|FA|SH^Shellfish|MI|Hives',
      'AL1|2|FA|SH^Shellfish|SV|Shock',
    );
    expect(all('AllergyIntolerance').map((one) => [one.criticality, one.reaction.length])).to.eql([
      ['high', 2],
    ]);
  });

  it('keeps an insurer apart from a clinic with the same number', async () => {
    const { all } = await convert(
      message(pid(), 'IN1|1||1|Insurer', orc('NW', 'P1', '', { 21: 'Clinic^^1' }), obr(CBC)),
    );
    expect(all('Organization').map(({ name }) => name)).to.eql(['Insurer', 'Clinic']);
  });

  for (const other of ['55^^^NORTH^FIN NBR', '55^^^NORTH^CSN', '55^^^NORTH^ss', '55^^^SSA']) {
    it(`does not match a patient on ${other}`, async () => {
      const { bundle } = await convert(message(pid(`${other}~1001^^^NORTH^MR`), ...NEW.slice(1)));
      const [{ request, resource }] = bundle.entry;
      expect(request.ifNoneExist).to.match(/1001$/).and.not.include('55');
      expect(resource.identifier[0].system)
        .to.match(/^\S+$/)
        .and.not.equal(resource.identifier[1].system);
    });
  }

  for (const [type, section, category] of [
    ['OMI^O23', 'PT', '363679005'],
    ['ORM^O01', 'PT', '277132007'],
    ['ORM^O01', 'Lab', '108252007'],
    ['ORM^O01', 'Imaging', '363679005'],
  ]) {
    it(`gives OBR-24 ${section} of an ${type} the category ${category}`, async () => {
      const { order } = await convert(
        message({ 9: type }, pid(), orc('NW', 'P1'), obr('X', { 24: section })),
      );
      expect(order.category[0].coding[0].code).to.equal(category);
    });
  }
});

describe('facts that come in an unusual part', () => {
  it('finds a surname, telephone numbers and an e-mail address', async () => {
    const phones = '555-0100^PRN^PH^pat@example.org~^^^^^2175550101~555-0102^^^^^^^44';
    const { all } = await convert(
      message(segment('PID', { 3: '1001', 5: '&van&Berg^Pat', 13: phones }), ...NEW.slice(1)),
    );
    const [{ name, telecom }] = all('Patient');
    expect([name[0].family, ...telecom.map(({ value }) => value)]).to.eql([
      ...['van Berg', '555-0100', '2175550101', '555-0102 ext. 44', 'pat@example.org'],
    ]);
  });

  it('reads an OBR-15 with two codings as a type, and as no body site', async () => {
    const source = { 15: 'BLD^Blood^HL70070^WB^Whole blood^L' };
    const { order, all } = await convert(message(pid(), orc('NW', 'P1'), obr(CBC, source)));
    expect([order.bodySite, all('Specimen')[0].type.coding.length]).to.eql([undefined, 2]);
  });

  it('reads an interval in TQ1-5, and a duration that has only an end', async () => {
    const { order } = await withOrder(segment('TQ1', { 5: '90^min', 6: '2^d', 8: '20240312' }));
    expect(order.occurrenceTiming.repeat).to.eql({
      ...{ frequency: 1, period: 90, periodUnit: 'min' },
      boundsPeriod: { start: '2024-03-10', end: '2024-03-12' },
    });
  });

  for (const [inOrc, inObr, priority, warned] of [
    ['^^^^^R', { 5: 'S' }, 'routine', ['OBR-5']],
    ['^^^^^R', { 27: '^^^^^S' }, 'routine', ['OBR-27.6']],
    ['^^^^^S T', {}, 'stat', []],
    ['^^^^^1', { 5: 'S' }, 'stat', ['ORC-7.6']],
    ['^^^202403100800^^S', { 5: '1', 27: '^^^20240310080000^^S' }, 'stat', []],
    ['^^^202403100800^^S', { 27: '^^^202403110800' }, 'stat', ['OBR-27.4']],
  ] as const) {
    it(`weighs ORC-7 ${inOrc} against OBR ${JSON.stringify(inObr)}`, async () => {
      const { order, warnings } = await convert(
        message(pid(), orc('NW', 'P1', '', { 7: inOrc }), obr(CBC, inObr)),
      );
      expect([order.priority, warnings.map((text) => text.split(' ')[0])]).to.eql([
        priority,
        warned,
      ]);
    });
  }

  it('takes a field whose every component is null as cleared', () => {
    const text = message(orc('XO', 'P1', '', { 12: '""^""^""' }), obr(CBC, { 31: '""^Cough' }));
    const [order] = mapToFhir(parseMessage(text), { name: 'lab', path: 'feeds[0]' }).orders;
    expect(order.cleared).to.eql(['requester']);
  });

  it('lets several answers replace one, and one replace several', () => {
    const answer = (value: string) => {
      const text = message(...NEW, `OBX|1|CWE|Q||${value}`);
      return mapToFhir(parseMessage(text), { name: 'lab', path: 'feeds[0]' }).orders[0].parts[0];
    };
    for (const [first, second] of [
      [answer('A'), answer('B~C')],
      [answer('B~C'), answer('A')],
    ]) {
      const merged = mergeDraft(first.resource, second, () => 'overwrite');
      expect(JSON.parse(JSON.stringify(merged))).to.eql(
        JSON.parse(JSON.stringify(second.resource)),
      );
    }
  });
});

describe('the coverage report', () => {
  it('names the element that refers to a person, and counts all of an unescaped text', () => {
    const text = message(pid(), orc('NW', 'P1', '', { 12: '77^Doctor' }), obr('T&S^Type & Screen'));
    const { fields } = explainMapping(parseMessage(text), { name: 'lab', path: 'feeds[0]' });
    const use = (name: string) => fields.find(({ field }) => field === name)!;
    expect(use('ORC-12').elements).to.include('ServiceRequest.requester');
    expect(use('PID-5').elements).to.eql(['Patient.name']);
    expect(use('OBR-4')).to.deep.include({ elements: ['ServiceRequest.code'], unused: [] });
  });
});
