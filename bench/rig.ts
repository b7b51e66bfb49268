import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { startCli, startServe } from '../test/support/cli.js';
import { startRedis } from '../test/support/redis.js';
import { until } from '../test/support/until.js';
import { timed } from './measure.js';

const opened: { close(): unknown }[] = [];

export function keep<T extends { close(): unknown }>(part: T): T {
  opened.push(part);
  return part;
}

export async function closeAll() {
  for (const part of opened.splice(0).reverse()) await part.close();
}

export async function sandboxProcess(): Promise<string> {
  const { child, output } = startCli(['sandbox', '--port', '0']);
  keep({ close: () => child.kill() });
  return (await until(() => /http:\S+\/fhir/.exec(output.stdout + output.stderr)))![0];
}

/** The gateway in a process of its own, on a Redis with `appendfsync always`. */
export async function gatewayProcess(fhirUrl: string, ...more: string[]) {
  const redis = keep(await startRedis());
  const args = [
    '--fhir-url',
    fhirUrl,
    '--redis-url',
    redis.url,
    '--mllp-port',
    '0',
    '--http-port',
    '0',
  ];
  const gateway = keep(await startServe([...args, ...more]));
  const api = async (path: string, method = 'GET'): Promise<any> =>
    (await fetch(`${gateway.url}/api/${path}`, { method })).json();
  return {
    ...{ port: gateway.port, redis, api },
    /** Waits until no more than this many are queued. */
    async drained(left = 0) {
      for (;;) {
        const { states } = await api('overview');
        if (states.failed > 0)
          throw new Error(JSON.stringify(await api('messages?state=failed&limit=1')));
        if (states.queued <= left) return states.queued as number;
        await sleep(100);
      }
    },
    async megabytes() {
      const metrics = await (await fetch(`${gateway.url}/metrics`)).text();
      return Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)![1]) / 1e6;
    },
  };
}

/** Sends as senders do, each waiting for its ACK. Gives the rate a second, and each ACK's time. */
export async function send(port: number, texts: string[], connections = 1) {
  const frames = texts.map((text) => Buffer.from(`\x0b${text}\x1c\r`)).values();
  const waits: number[] = [];
  async function sender() {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true });
    await once(socket, 'connect');
    await new Promise<void>((resolve, reject) => {
      let [sentAt, reply] = [0, ''];
      const next = () => {
        const { value, done } = frames.next();
        [sentAt, reply] = [performance.now(), ''];
        if (done) socket.end(resolve);
        else socket.write(value);
      };
      socket.on('error', reject).on('data', (chunk) => {
        if (!(reply += chunk.toString('latin1')).endsWith('\x1c\r')) return;
        if (!reply.includes('MSA|AA|')) return reject(new Error(`Refused: ${reply}`));
        waits.push(performance.now() - sentAt);
        next();
      });
      next();
    });
  }
  const time = await timed(() => Promise.all(Array.from({ length: connections }, sender)));
  return { rate: (texts.length * 1000) / time, waits };
}
