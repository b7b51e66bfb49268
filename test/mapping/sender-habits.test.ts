import { expect } from 'chai';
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
