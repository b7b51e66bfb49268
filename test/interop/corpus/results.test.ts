import { expect } from 'chai';
import { RELEASE_NAMES } from '../../../src/fhir/releases/release.js';
import { asFrame } from '../../../src/gateway/inbound/intake.js';
import { messagesOf } from '../../corpus/corpus.js';
import { refusalOf, RESULT_FILES } from '../../corpus/result-files.js';
import { convert, numbers } from '../../support/bundles.js';
import { gatewayFixture, startTestGateway } from '../../support/gateway.js';
import { until } from '../../support/until.js';
import { PEER_TIMEOUT_MS, sharedFhirServer, sharedValidator } from '../peers/shared.js';
import { isError } from '../peers/validator.js';

const NIST = 'usnistgov__hit-mu-tools-resource-bundles';
const RUN = Date.now().toString(36);

describe("HL7's validator, on the results of the corpus", function () {
  this.timeout(PEER_TIMEOUT_MS);

  for (const release of RELEASE_NAMES) {
    it(`finds no error in any Bundle as ${release}`, async () => {
      const validator = await sharedValidator();
      const errors: string[] = [];
      const files = RESULT_FILES.filter((file) => !refusalOf(file));
      for (const file of files) {
        for (const bytes of await messagesOf(file)) {
          const [issues] = await validator.validate(release, [
            (await convert(bytes, { release })).json!,
          ]);
          errors.push(
            ...issues.filter(isError).map((one) => `${file} ${one.location}: ${one.message}`),
          );
        }
      }
      expect(errors).to.eql([]);
      expect(files.length).to.be.above(100);
    });
  }
});

interface Story {
  title: string;
  files: string[];
  /** Placer number, filler number, status, and the Task's status. `child` marks one with a parent. */
  orders: string[];
  /** Filler number, status, and whether it has an order. */
  reports: string[];
  /** The control ids of the messages that fail, each as `patient-mismatch`. */
  failed?: string[];
}

const CULTURE = ['LOI_4.0_1.1-GU', 'LRI_4.0_1.1-GU'];
const BLOOD_COUNT = ['LOI_2.0_1.1-GU', 'LRI_2.0_0.1-GU', 'LRI_2.0_1.1-GU'];

// These were read from the messages, before any of them was run.
const STORIES: Story[] = [
  {
    title: '0.0: a result with no placer number, and a filler number that the order never got',
    files: ['LOI_0.0_1.1-GU', 'ORL_0.0_1.1-GU', 'LRI_0.0_1.1-GU'],
    orders: ['ORD170  active accepted'],
    reports: ['R-100 final no order'],
  },
  {
    title: "1.0: a final and its correction, under another placer number than the order's",
    files: ['LOI_1.0_1.1-GU', 'LRI_1.0_1.1-GU', 'LRI_1.0_2.1-GU'],
    orders: ['ORD10  active requested'],
    reports: ['R-783274 corrected no order'],
  },
  {
    title: '1.2: a rejected specimen with no order',
    files: ['LRI_1.2_1.1-GU'],
    orders: [],
    reports: ['R-783274-1 cancelled no order'],
  },
  {
    title: '2.0: a partial result',
    files: BLOOD_COUNT.slice(0, 2),
    orders: ['ORD666555 R-991133 active in-progress'],
    reports: ['R-991133 partial ordered'],
  },
  {
    title: "2.0 and 2.1: a final result, and then its numbers on another patient's",
    files: [...BLOOD_COUNT, 'LRI_2.1_1.1-GU'],
    orders: ['ORD666555 R-991133 completed completed'],
    reports: ['R-991133 final ordered'],
    failed: ['LRI_2.1_1.1-GU'],
  },
  {
    title: '2.1: a result that is retracted',
    files: ['LRI_2.1_1.1-GU', 'LRI_2.1_2.1-GU'],
    orders: [],
    reports: ['R-991133 entered-in-error no order'],
  },
  {
    title: '2.2: an amendment with another birth date',
    files: ['LRI_2.2_1.1-GU', 'LRI_2.2_2.1-GU'],
    orders: [],
    reports: ['R-991133 final no order'],
    failed: ['LRI_2.2_2.1-GU'],
  },
  {
    title: '3.0: a final result, sent twice',
    files: ['LOI_3.0_1.1-GU', 'LRI_3.0_1.1-GU', 'LRI_3.0_2.1-GU'],
    orders: ['ORD777888 R-220713 completed completed'],
    reports: ['R-220713 final ordered'],
  },
  {
    title: '4.0: a preliminary culture',
    files: CULTURE,
    orders: ['ORD723222-4 R-783274-4 active in-progress'],
    reports: ['R-783274-4 preliminary ordered'],
  },
  {
    title: '4.1: susceptibilities with filler numbers of their own, one corrected twice',
    files: [...CULTURE, ...['2.1', '3.1', '4.1'].map((step) => `LRI_4.1_${step}-GU_FRU`)],
    orders: [
      'ORD723222-4 R-783274-4 completed completed',
      'child R-783274-6 completed completed',
      'child R-783274-7 completed completed',
    ],
    reports: [
      'R-783274-4 final ordered',
      'R-783274-6 final ordered',
      'R-783274-7 corrected ordered',
    ],
  },
  {
    title: "4.2: the same, under the culture's filler number",
    files: [...CULTURE, ...['2.1', '3.1', '4.1'].map((step) => `LRI_4.2_${step}-GU_FRN`)],
    orders: ['ORD723222-4 R-783274-4 completed completed', 'child R-783274-4 completed completed'],
    reports: [
      'R-783274-4 final ordered',
      'R-783274-4 final ordered',
      'R-783274-4 corrected ordered',
    ],
  },
  ...['GU', 'NG'].map((kind) => ({
    title: `5.0 (${kind}): a hepatitis panel and its reflex`,
    files: [`LOI_5.0_1.1-${kind}`, `LRI_5.0_1.1-${kind}_FRU`, `LRI_5.0_2.1-${kind}_FRU`],
    orders: ['ORD448811 R-511 completed completed', 'child R-512 completed completed'],
    reports: ['R-511 final ordered', 'R-512 final ordered'],
  })),
  {
    title: "5.1: the same, under the panel's filler number",
    files: ['LOI_5.1_1.1-GU_PH', 'LRI_5.1_1.1-GU_FRN', 'LRI_5.1_2.1-GU_FRN'],
    orders: ['ORD448811 R-511 completed completed', 'child R-511 completed completed'],
    reports: ['R-511 final ordered', 'R-511 final ordered'],
  },
  {
    title: "6.0: a result with another birth date than its order's",
    files: ['LOI_6.0_1.1-GU', 'LRI_6.0_1.1-GU'],
    orders: ['ORD40  active requested'],
    reports: [],
    failed: ['LRI_6.0_1.1-GU'],
  },
];

describe("NIST's orders and then their results, delivered to HAPI", function () {
  this.timeout(PEER_TIMEOUT_MS);
  const { keep } = gatewayFixture();

  /** The stories reuse each other's patient and order numbers, so each gets a prefix of its own. */
  const prefixOf = (story: Story) => `${RUN}s${STORIES.indexOf(story)}x`;

  /** Plays every story, through an empty Redis. */
  async function play() {
    const { url } = await sharedFhirServer('r4');
    const feeds = STORIES.map((story) => ({ name: prefixOf(story), results: 'reports' }));
    const gateway = keep(
      await startTestGateway({ fhir: { url, timeout: '5m' }, feeds }, { roles: ['worker'] }),
    );
    const ids = new Map<Story, string[]>();
    for (const story of STORIES) {
      const feed = gateway.services.settings().feeds.get(prefixOf(story))!;
      ids.set(story, []);
      for (const file of story.files) {
        const folder = file.startsWith('LRI') ? 'results' : 'messages';
        const [bytes] = await messagesOf(`${folder}/${NIST}/${file}.hl7`);
        const text = bytes.toString().replace(/(?<=[|^~])(?=PATID\d|ORD\d|R-\d)/g, prefixOf(story));
        const { id } = await gateway.services.intake.receive(
          asFrame(Buffer.from(text), feed),
          feed,
        );
        ids.get(story)!.push(id!);
      }
    }
    await until(
      async () => (await gateway.messages.overview()).states.queued === 0,
      PEER_TIMEOUT_MS,
    );
    return { ...gateway, ids };
  }

  it('ends each story as its messages say, and a second time makes no version', async () => {
    const { fhir, messages, ids } = await play();
    const endings: Omit<Story, 'files'>[] = [];
    for (const story of STORIES) {
      const stored: any[] = await Promise.all(ids.get(story)!.map((id) => messages.get(id)));
      const patients = [...new Set(stored.flatMap(({ terms }) => terms.patients))];
      const subjects = await fhir.search(`Patient?identifier=${patients.join(',')}`);
      const about = (type: string): Promise<any[]> =>
        fhir.search(`${type}?subject=${subjects.map(({ id }) => `Patient/${id}`).join(',')}`);
      const own = (resource: any, type: string) =>
        numbers(resource, type).join().replaceAll(prefixOf(story), '');

      const tasks = await about('Task');
      const orders = (await about('ServiceRequest')).map((order) => {
        const task = tasks.find(({ focus }) => focus.reference === `ServiceRequest/${order.id}`);
        const placer = order.basedOn ? 'child' : own(order, 'PLAC');
        return `${placer} ${own(order, 'FILL')} ${order.status} ${task.status}`;
      });
      const reports = (await about('DiagnosticReport')).map(
        (report) =>
          `${own(report, 'FILL')} ${report.status} ${report.basedOn ? 'ordered' : 'no order'}`,
      );
      const failed = stored
        .filter(({ state }) => state !== 'delivered')
        .map(({ controlId, error }) =>
          error.code === 'patient-mismatch' ? controlId : error.text,
        );
      endings.push({ title: story.title, orders: orders.sort(), reports: reports.sort(), failed });
    }
    expect(endings).to.eql(
      STORIES.map(({ title, orders, reports, failed = [] }) => ({
        title,
        orders: orders.toSorted(),
        reports: reports.toSorted(),
        failed,
      })),
    );

    const newest = async () => (await fhir.search('_history?_count=1', { limit: 1 }))[0];
    const before = await newest();
    await play();
    expect(await newest()).to.eql(before);
  });
});
