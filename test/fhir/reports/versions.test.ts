import { expect } from 'chai';
import { parseFhir, stringifyFhir } from '../../../src/fhir/model/json.js';
import { replaceReferences } from '../../../src/fhir/model/references.js';
import { getRelease } from '../../../src/fhir/releases/index.js';
import { RELEASE_NAMES, type ReleaseName } from '../../../src/fhir/releases/release.js';
import { messageKey, searchKeys } from '../../../src/fhir/reports/keys.js';
import { readReportLedger } from '../../../src/fhir/reports/ledger.js';
import { matchReports } from '../../../src/fhir/reports/match.js';
import { planReports } from '../../../src/fhir/reports/write/plan.js';
import { standingOf } from '../../../src/fhir/reports/versions.js';
import { LoadedResources } from '../../../src/fhir/resources/loaded.js';
import { mapResults } from '../../../src/mapping/to-fhir/results/message.js';
import { fingerprint } from '../../../src/v2/fingerprint.js';
import { parseMessage } from '../../../src/v2/message.js';
import { pid } from '../../support/orders.js';
import { line, obx, oru, report } from '../../support/results.js';

const DAY = 86_400_000;

/** Runs the rules over a list of resources: each message is matched, planned, and its plan stored. */
function chart(releaseName: ReleaseName = 'r4', isSnapshot = false) {
  const release = getRelease(releaseName);
  const loaded = new LoadedResources('');
  const doubts: string[] = [];
  let sequence = 0;
  let lastId = 0;
  const read = (reference: string): any => release.read(loaded.read(reference)!);

  /** Gives the number of entries that the message wrote. */
  function apply(text: string, late?: { retried: boolean; sequence: number }): number {
    const message = mapResults(parseMessage(text), { name: 'lis', path: '', results: 'reports' });
    const patient = `Patient/${message.subject!.identity[0].value}`;
    const matches = matchReports(message, {
      candidatesOf: (draft) =>
        loaded.found('DiagnosticReport', searchKeys(draft, message)).map((native) => {
          const resource: any = release.read(native);
          return { native, resource, ledger: readReportLedger(resource)! };
        }),
      comparePatient: (subject) => (subject?.reference === patient ? 'same' : 'different'),
      reuseAfter: 90 * DAY,
    });
    sequence += 10;
    const situations = matches.map((match) => {
      const key = messageKey(fingerprint(Buffer.from(text)), match.draft);
      const arrival = { key, sentAt: message.source.sentAt, sequence, ...late };
      const stored = match.stored && { ...match.stored.resource, ...match.stored };
      const order = { reference: `${release.orderTypes[0]}/1` };
      return { ...match, arrival, order, standing: standingOf(match.draft, stored, arrival) };
    });
    const writes = planReports(message, situations, {
      settings: { release, provenance: false },
      loaded,
      references: new Map([[message.subject!.fullUrl, patient]]),
      isSnapshot,
      at: '2024-03-09T00:00:00Z',
      warn: ({ doubt }) => void (doubt && doubts.push(doubt.cause)),
    }).units.flat();

    const made = new Map<string, string>();
    for (const { fullUrl, resource } of writes) {
      resource.id ??= String(++lastId);
      if (fullUrl) made.set(fullUrl, `${resource.resourceType}/${resource.id}`);
    }
    for (const { resource } of writes) {
      loaded.add(parseFhir(stringifyFhir(replaceReferences(resource, made))) as any);
    }
    return writes.length;
  }

  const reports = (): any[] => loaded.ofType('DiagnosticReport').map((one) => release.read(one));
  const describeResult = ({ code, status, valueQuantity, interpretation }: any) =>
    [
      `${code.coding[0].code}=${String(valueQuantity?.value ?? '')}`,
      interpretation?.[0].coding[0].code,
      status,
    ]
      .filter(Boolean)
      .join(' ');
  return {
    apply,
    doubts,
    reports,
    /** Such as `final: K=4.1 H final`. */
    summary: () =>
      reports().map(({ status, result = [] }) =>
        `${status}: ${result.map(({ reference }) => describeResult(read(reference))).join(', ')}`.trim(),
      ),
    text: () => Buffer.from(reports()[0].presentedForm?.[0].data ?? '', 'base64').toString(),
  };
}

const k = (value: string, status: string, flag = '') => obx('K', value, status, { 8: flag });
const na = (value: string, status: string) => obx('NA', value, status);
const later = (time: string) => ({ 7: `20240309${time}00-0500` });
const OTHER = pid('2002^^^NORTH^MR');

interface Case {
  messages: string[];
  then: string[];
  doubts?: string[];
  isSnapshot?: boolean;
}

const CASES: Record<string, Case> = {
  'a correction replaces the value and its flag': {
    messages: [
      oru(report('P', '0900'), k('6.1', 'P', 'H')),
      oru(report('F', '1000'), k('6.1', 'F', 'H')),
      oru(report('C', '1100'), k('4.10', 'C')),
    ],
    then: ['corrected: K=4.10 corrected'],
  },
  'a correction with the same OBR-22 applies, and the final does not come back': {
    messages: [oru(report('C', '1000'), k('4', 'C')), oru(report('F', '1000'), k('6', 'F'))],
    then: ['corrected: K=4 corrected'],
  },
  'a value is corrected back to what it was, under one OBR-22': {
    messages: ['5', '6', '5'].map((value, n) =>
      oru(later(`150${n}`), report('C', '1000'), k(value, 'C')),
    ),
    then: ['corrected: K=5 corrected'],
  },
  'a second final that says the same amends nothing': {
    messages: [oru(report('F', '1000'), k('4', 'F')), oru(report('F', '1100'), k('4', 'F'))],
    then: ['final: K=4 final'],
  },
  'a second final with another flag is an amendment': {
    messages: [oru(report('F', '1000'), k('4', 'F')), oru(report('F', '1100'), k('4', 'F', 'L'))],
    then: ['amended: K=4 L final'],
  },
  'a second final with another note on the report is an amendment': {
    messages: ['Hemolyzed.', 'Lipemic.'].map((note, n) =>
      oru(report('F', `1${n}00`), `NTE|1||${note}`, k('4', 'F')),
    ),
    then: ['amended: K=4 final'],
  },
  'a corrected report that is sent again as final stays corrected': {
    messages: [oru(report('C', '1000'), k('4', 'C')), oru(report('F', '1100'), k('4', 'F'))],
    then: ['corrected: K=4 corrected'],
  },
  'with no OBR-22, arrival decides': {
    messages: [oru(report('P'), k('5', 'P')), oru(report('P'), k('4', 'P'))],
    then: ['preliminary: K=4 preliminary'],
  },
  'with no OBR-22, a preliminary replaces no final': {
    messages: [oru(report('F'), k('4', 'F')), oru(report('P'), k('9', 'P'), na('140', 'P'))],
    then: ['final: K=4 final'],
  },
  'an empty OBR-25 is not final, but its corrected OBX corrects a final': {
    messages: [oru(report('F'), k('4', 'F')), oru(report(''), k('5', 'C'))],
    then: ['corrected: K=5 corrected'],
  },
  'a later preliminary adds its new result, and is a doubt where it contradicts a final one': {
    messages: [
      oru(report('F', '1000'), k('4', 'F')),
      oru(report('P', '1100'), k('9', 'P'), na('140', 'P')),
    ],
    then: ['amended: K=4 final, NA=140 preliminary'],
    doubts: ['preliminary-after-final'],
  },
  'a final beats a preliminary whose OBR-22 is later, as at a clock change': {
    messages: [oru(report('P', '0950'), k('5', 'P')), oru(report('F', '0910'), k('4', 'F'))],
    then: ['final: K=4 final'],
  },
  'an earlier correction that comes late is a doubt': {
    messages: [oru(report('C', '1100'), k('4', 'C')), oru(report('C', '1000'), k('5', 'C'))],
    then: ['corrected: K=4 corrected'],
    doubts: ['late-result'],
  },
  'a late version adds the final result that no other had': {
    messages: [
      oru(report('F', '1100'), k('4', 'F')),
      oru(report('A', '1000'), na('140', 'F'), k('', 'I')),
    ],
    then: ['final: K=4 final, NA=140 final'],
  },
  'a late version does not bring back a deleted result': {
    messages: [
      oru(report('F', '1100'), k('4', 'F'), na('', 'D')),
      oru(report('A', '1000'), na('140', 'F')),
    ],
    then: ['final: K=4 final'],
  },
  'a deleted result comes back when it is sent again': {
    messages: [
      oru(report('P', '0900'), k('4', 'P'), na('1', 'P')),
      oru(report('P', '0930'), na('', 'D')),
      oru(report('F', '1000'), k('', 'U'), na('140', 'F')),
    ],
    then: ['final: K=4 final, NA=140 final'],
  },
  'OBXs that share OBX-3 and OBX-4 are replaced together': {
    messages: [
      oru(report('P', '0900'), k('1', 'P'), k('2', 'P'), k('3', 'P')),
      oru(report('F', '1000'), k('4', 'F'), k('5', 'F')),
    ],
    then: ['final: K=4 final, K=5 final'],
  },
  'one U finalizes all that share OBX-3 and OBX-4': {
    messages: [
      oru(report('P', '0900'), k('1', 'P'), k('2', 'P')),
      oru(report('F', '1000'), k('', 'U')),
    ],
    then: ['final: K=1 final, K=2 final'],
  },
  'a snapshot deletes what it leaves out': {
    messages: [
      oru(report('P', '0900'), k('4', 'P'), na('1', 'P')),
      oru(report('F', '1000'), k('4', 'F')),
    ],
    then: ['final: K=4 final'],
    isSnapshot: true,
  },
  'a snapshot with no OBX deletes nothing': {
    messages: [oru(report('P', '0900'), k('4', 'F')), oru(report('F', '1000'))],
    then: ['final: K=4 final'],
    isSnapshot: true,
  },
  'a cancel ends the results that were still to come': {
    messages: [oru(report('A', '0900'), k('4', 'F'), na('', 'I')), oru(report('X', '1000'))],
    then: ['cancelled: K=4 final, NA= cancelled'],
  },
  'one wrong result leaves a corrected report': {
    messages: [
      oru(report('F', '0900'), k('4', 'F'), na('1', 'F')),
      oru(report('C', '1000'), na('""', 'W')),
    ],
    then: ['corrected: K=4 final, NA= entered-in-error'],
  },
  'a retraction is not undone by a stuck preliminary, and frees the number for the right patient': {
    messages: [
      oru(report('F'), k('4', 'F')),
      oru(report('C'), k('""', 'W')),
      oru(report('P'), k('4', 'P')),
      oru(OTHER, report('F'), k('4', 'F')),
    ],
    then: ['entered-in-error: K= entered-in-error', 'final: K=4 final'],
  },
  'texts and set ids make no second report, and a filler number may come later': {
    messages: [
      oru(report('P', '0900', { 3: '' }), k('4', 'P')),
      oru(
        report('F', '1000', { 1: '7', 4: 'LYT^Lytes' }),
        obx('K', '4', 'F', { 1: '9', 3: 'K^Kalium' }),
      ),
      oru(report('C', '1100', { 2: '' }), k('5', 'C')),
    ],
    then: ['corrected: K=5 corrected'],
  },
  'a draw after the final report is another report, even under its filler number': {
    messages: [
      oru(report('F', '0900'), k('4', 'F')),
      oru(report('F', '1500', { 7: '202403091400' }), k('6', 'F')),
      oru(report('C', '1600'), k('3', 'C')),
    ],
    then: ['corrected: K=3 corrected', 'final: K=6 final'],
  },
  'two like OBRs of one message are two reports, and a later version finds its own by OBR-7': {
    messages: [
      oru(
        report('P', '1000'),
        k('4', 'P'),
        report('P', '1000', { 7: '202403090830' }),
        k('6', 'P'),
      ),
      oru(report('F', '1100', { 7: '202403090830' }), k('7', 'F')),
    ],
    then: ['preliminary: K=4 preliminary', 'final: K=7 final'],
  },
  'a test that is ordered again under its accession has a report of its own': {
    messages: [oru(report('X', '0900')), oru(report('F', '1000', { 2: 'P2^EHR' }), k('4', 'F'))],
    then: ['cancelled:', 'final: K=4 final'],
  },
  "a number may be another patient's a year later": {
    messages: [
      oru(report('F', '0900'), k('4', 'F')),
      oru(OTHER, report('F', '', { 7: '202503090800' }), k('6', 'F')),
    ],
    then: ['final: K=4 final', 'final: K=6 final'],
  },
};

describe("a report's versions", () => {
  for (const [title, { messages, then, doubts = [], isSnapshot }] of Object.entries(CASES)) {
    it(title, () => {
      for (const release of RELEASE_NAMES) {
        const { apply, summary, doubts: raised } = chart(release, isSnapshot);
        for (const text of messages) apply(text);
        expect([summary(), raised], release).to.eql([then, doubts]);
        const written = messages.map((text) => apply(text));
        expect(written, `a replay to ${release}`).to.eql(messages.map(() => 0));
      }
    });
  }

  it('writes nothing for a version that comes again under another control id', () => {
    const { apply } = chart();
    apply(oru(report('F'), k('4', 'F')));
    expect(apply(oru(later('1500'), report('F'), k('4', 'F')))).to.equal(0);
  });

  it('takes a retried message with no OBR-22 at its place in line', () => {
    const { apply, summary } = chart();
    const first = oru(report('P'), k('5', 'P'));
    apply(oru(report('P'), k('4', 'P')));
    apply(first, { retried: true, sequence: 1 });
    apply(first);
    expect(summary()).to.eql(['preliminary: K=4 preliminary']);
  });

  it("fails a version that would land on another patient's report", () => {
    const { apply } = chart();
    apply(oru(report('F', '0900'), k('4', 'F')));
    expect(() => apply(oru(OTHER, report('C', '1000'), k('5', 'C'))))
      .to.throw(/for another patient/)
      .with.property('code', 'patient-mismatch');
  });
});

describe("a report's narrative", () => {
  const counted = (status: string, ...texts: string[]) =>
    texts.map((text, n) => line('RPT', text, status, `${n + 1}`));
  const FIRST = [line('GDT', ' Clear.'), line('GDT', ''), line('IMP', 'Normal.')];

  for (const [title, first, second, expected] of [
    [
      'an addendum under its own code joins it',
      FIRST,
      [line('ADT', 'More.')],
      ' Clear.\n\nNormal.\nMore.',
    ],
    [
      'an addendum under its own sub-id joins it',
      FIRST,
      [line('IMP', 'More.', 'F', '2')],
      ' Clear.\n\nNormal.\nMore.',
    ],
    ['a section is replaced in its place', FIRST, [line('GDT', 'Hazy.', 'C')], 'Hazy.\nNormal.'],
    [
      'a new first section comes first',
      FIRST,
      [line('ADT', 'More.'), ...FIRST],
      'More.\n Clear.\n\nNormal.',
    ],
    [
      'U keeps a section, and D deletes one',
      FIRST,
      [line('GDT', '', 'D'), line('IMP', '', 'U')],
      'Normal.',
    ],
    ['a retraction leaves none', FIRST, [line('GDT', '""', 'W'), line('IMP', '""', 'W')], ''],
    [
      'counted lines that a shorter text leaves over go',
      counted('F', 'a', 'b', '', 'd'),
      counted('C', 'A', 'B'),
      'A\nB',
    ],
  ] as [string, string[], string[], string][]) {
    it(title, () => {
      for (const release of RELEASE_NAMES) {
        const { apply, text } = chart(release);
        apply(oru(report('F', '0900', { 24: 'RAD' }), ...first));
        apply(oru(report('F', '1000', { 24: 'RAD' }), ...second));
        expect(text(), release).to.equal(expected);
      }
    });
  }

  it('has the newest attachment of each OBX-3, and none that was retracted', () => {
    const { apply, reports } = chart();
    const link = (code: string, url: string, status = 'F') => obx(code, url, status, { 2: 'RP' });
    apply(
      oru(report('F', '0900'), link('A', 'https://a.invalid/1'), link('B', 'https://b.invalid/1')),
    );
    apply(oru(report('F', '1000'), link('A', 'https://a.invalid/2')));
    const urls = () =>
      reports()[0]
        .presentedForm.map(({ url }) => url)
        .sort();
    expect([reports()[0].status, ...urls()]).to.eql([
      'amended',
      'https://a.invalid/2',
      'https://b.invalid/1',
    ]);
    apply(oru(report('C', '1100'), link('B', '', 'W')));
    expect([reports()[0].status, ...urls()]).to.eql(['corrected', 'https://a.invalid/2']);
  });
});
