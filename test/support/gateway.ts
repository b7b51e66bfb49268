import { startService, type ServiceOptions } from '../../src/cli/service.js';
import { configFrom } from '../../src/config/index.js';
import { createLog } from '../../src/gateway/runtime/log.js';
import { parseMessage } from '../../src/v2/message.js';
import { startFaultProxy } from './fault-proxy.js';
import { RawPeer } from './mllp.js';
import { until } from './until.js';
import { redisSettings } from './redis.js';
import { startTestSandbox } from './sandbox.js';
import { FhirClient } from '../../src/fhir/rest/client.js';

export type TestGateway = Awaited<ReturnType<typeof startTestGateway>>;

/**
 * A whole gateway in this process, on free ports, with keys of its own in the shared Redis.
 * `written` has the keys of a config file; `feed` is short for the settings of one feed, `lab`.
 */
export async function startTestGateway({ feed, ...written }: any, options?: ServiceOptions) {
  const config = configFrom({
    ...written,
    http: { port: 0, ...written.http },
    redis: written.redis ?? (await redisSettings()),
    fhir: { retry: { minDelay: '10ms', maxDelay: '100ms' }, ...written.fhir },
    feeds: (written.feeds ?? [{ name: 'lab', ...feed }]).map((each) => ({ port: 0, ...each })),
  });
  const logs: any[] = [];
  const stream = { write: (line: string) => void logs.push(JSON.parse(line)) };
  const log = await createLog({ level: 'debug', format: 'json' }, stream);
  const service = await startService(config, log, options);
  const { messages } = service.services.queue;
  const fhir = new FhirClient({ url: config.fhir.url! });

  const portOf = (name?: string) =>
    service.listeners.find(({ feed }) => feed.name === (name ?? feed.name))!.port;
  /** Sends a message on a new connection, and gives the first reply, parsed. */
  async function send(text: string | Buffer, feedName?: string) {
    const peer = await RawPeer.connect(portOf(feedName));
    try {
      peer.send(text);
      return parseMessage(await peer.next());
    } finally {
      peer.close();
    }
  }
  /** Waits until nothing is queued, in either direction. */
  const drained = () => until(async () => (await messages.overview()).states.queued === 0);
  /** The newest stored message with the control id of this text. */
  async function stored(text: string) {
    const controlId = parseMessage(text).get('MSH-10');
    const { items } = await messages.search({ controlId, direction: 'in' });
    return (await messages.get(items[0].id))!;
  }

  return {
    ...service,
    config,
    logs,
    messages,
    fhir,
    portOf,
    send,
    drained,
    stored,
    /** Sends the messages in turn, waits for all, and gives the last one as it is stored. */
    async deliver(...texts: string[]) {
      for (const text of texts) {
        const reply = await send(text);
        if (!reply.get('MSA-1').endsWith('A')) throw new Error(`Refused: ${reply}`);
      }
      await drained();
      return stored(texts.at(-1)!);
    },
    /** As `deliver`, for one message on any feed, whatever its reply and also if it gets none. */
    async post(text: string, feedName?: string) {
      const peer = await RawPeer.connect(portOf(feedName));
      peer.send(text);
      const found = await until(() => stored(text).catch(() => undefined));
      peer.close();
      await drained();
      return (await messages.get(found.id))!;
    },
    /** The orders on the FHIR server that have this number, in any system. */
    orders: (number: string): Promise<any[]> => fhir.search(`ServiceRequest?identifier=${number}`),
    /** The one order with this number, and its Task. */
    async order(number: string) {
      const found: any[] = await fhir.search(`ServiceRequest?identifier=${number}`);
      if (found.length !== 1) throw new Error(`${found.length} orders have the number ${number}`);
      const [task] = await fhir.search(`Task?focus=ServiceRequest/${found[0].id}`);
      return { ...found[0], task: task as any };
    },
    async close() {
      await service.close();
      await fhir.close();
    },
  };
}

/** Starts gateways, each with an empty sandbox behind a fault proxy, and stops them after the test. */
export function gatewayFixture() {
  const opened: { close(): unknown }[] = [];
  afterEach(async () => {
    for (const part of opened.splice(0).reverse()) await part.close();
  });
  const keep = <T extends { close(): unknown }>(part: T) => (opened.push(part), part);

  async function start(written: any = {}, options?: ServiceOptions & { medplumLimits?: boolean }) {
    const sandbox = keep(await startTestSandbox({ medplumLimits: options?.medplumLimits }));
    const proxy = keep(await startFaultProxy(sandbox.url));
    const redis = written.redis ?? (await redisSettings());
    const launch = async (changes: any, how?: ServiceOptions) => {
      const fhir = { url: proxy.url, ...written.fhir, ...changes.fhir };
      return keep(await startTestGateway({ ...written, redis, ...changes, fhir }, how));
    };
    const gateway = await launch({}, options);
    /** Another process on the same Redis and FHIR server, with these settings changed. */
    const another = (changes: any = {}, how?: ServiceOptions) => launch(changes, how);
    return { ...gateway, sandbox, proxy, another };
  }
  return { start, keep };
}
