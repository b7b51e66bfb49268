import { expect } from 'chai';
import { getRelease, releaseOfVersion } from '../../../src/fhir/releases/index.js';

const read = (release, resource): any[] =>
  getRelease(release).readOrders({ subject: { reference: 'Patient/1' }, ...resource });
const text = (value: string) => ({ text: value });

describe("reading other writers' orders", () => {
  it('tells the release from the version in /metadata', () => {
    expect(['1.0.2', '3.0.2', '4.0.1', '4.3.0', '5.0.0'].map(releaseOfVersion)).to.eql([
      'dstu2',
      'stu3',
      'r4',
      'r4b',
      'r5',
    ]);
  });

  it("makes several orders of one requisition of a DiagnosticOrder's items", () => {
    const item = [{ code: text('A') }, { code: text('B'), status: 'cancelled' }];
    const orders = read('dstu2', {
      resourceType: 'DiagnosticOrder',
      id: '7',
      status: 'accepted',
      item,
    });
    expect(
      orders.map(({ code, status, requisition }) => `${code.text} ${status} ${requisition.value}`),
    ).to.eql(['A active 7', 'B revoked 7']);
  });

  it("reads DSTU1's clinicalNotes, and the STU3 ballot's DiagnosticOrder", () => {
    const order = {
      resourceType: 'DiagnosticOrder',
      status: 'entered-in-error',
      clinicalNotes: 'Fasting',
    };
    for (const release of ['dstu2', 'stu3']) {
      expect(read(release, order)[0]).to.deep.include({
        status: 'entered-in-error',
        note: [text('Fasting')],
      });
    }
  });

  it("reads the R4 draft's context and requester.agent", () => {
    const [encounter, agent] = [{ reference: 'Encounter/1' }, { reference: 'Practitioner/1' }];
    const [order] = read('r4', {
      resourceType: 'ServiceRequest',
      status: 'suspended',
      context: encounter,
      requester: { agent },
    });
    expect(order).to.deep.include({ status: 'on-hold', encounter, requester: agent });
  });

  it('reads asNeeded and asNeededFor of the build after R5', () => {
    const order = { resourceType: 'ServiceRequest', status: 'active', asNeeded: true };
    expect(read('r5', order)[0].asNeededBoolean).to.equal(true);
    expect(read('r5', { ...order, asNeededFor: [text('pain')] })[0].asNeededCodeableConcept).to.eql(
      text('pain'),
    );
  });

  it('writes a DSTU2 ProcedureRequest for the categories that config names', () => {
    const order: any = {
      resourceType: 'ServiceRequest',
      status: 'active',
      intent: 'order',
      category: [{ coding: [{ code: 'X' }] }],
    };
    const typeFor = (procedureCategories: string[]) =>
      getRelease('dstu2').write(order, {
        resolve: () => undefined,
        warn() {},
        procedureCategories,
      })!.resourceType;
    expect([typeFor([]), typeFor(['X'])]).to.eql(['DiagnosticOrder', 'ProcedureRequest']);
  });
});
