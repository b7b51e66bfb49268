import { until } from '../test/support/until.js';
import { alternate, report, short, timed } from './measure.js';
import { newOrders } from './messages.js';
import { gatewayProcess, sandboxProcess, send } from './rig.js';

type Gateway = Awaited<ReturnType<typeof gatewayProcess>>;

const ROUND = 400;

export async function backlog() {
  const fhirUrl = await sandboxProcess();
  const [small, large] = [await gatewayProcess(fhirUrl), await gatewayProcess(fhirUrl)];
  let bytes = 0;
  async function fill(gateway: Gateway, count: number) {
    await gateway.api('delivery/pause', 'POST');
    for (let left = count; left > 0; left -= 10_000) {
      const texts = newOrders(Math.min(left, 10_000));
      if (gateway === large) bytes += Buffer.byteLength(texts.join(''));
      await send(gateway.port, texts, 16);
    }
  }
  const compare = (measure: (gateway: Gateway) => Promise<number>) =>
    alternate({ few: () => measure(small), many: () => measure(large) }, { rounds: 21 });

  await fill(small, 1000);
  await fill(large, 100_000);
  for (const what of ['search', 'overview']) {
    const { few, many } = await compare(async ({ api }) => {
      const [{ numbers }] = (await api('messages?limit=1')).items;
      const paths =
        what === 'search'
          ? [`messages?number=${numbers[0]}`, 'messages?state=queued&feed=default']
          : ['overview'];
      return (
        (await timed(async () => {
          for (let n = 0; n < 200; n++) await api(paths[n % paths.length]);
        })) / 200
      );
    });
    report(
      `API ${what}: time with 100,000 stored over 1,000`,
      many / few,
      { atMost: 1.5 },
      `${short(many)} ms; ${short(few)} ms`,
    );
  }

  await fill(small, 1000);
  await fill(large, 100_000);
  const used = Number(/used_memory:(\d+)/.exec(await large.redis.call('INFO', 'memory'))![1]);
  const sizes = `${short(used / 200_000)} B; ${short(bytes / 200_000)} B`;
  report(
    "Backlog of 200,000: Redis memory over the messages' size",
    used / bytes,
    { atMost: 3 },
    sizes,
  );

  // A gateway that has done less is less well compiled.
  const discard = () => small.api('messages/skip?state=queued', 'POST');
  await discard()
    .then(() => fill(small, 20_000))
    .then(discard)
    .then(() => fill(small, 2000));
  const isRewriting = async ({ redis }: Gateway) =>
    /aof_rewrite_in_progress:1/.test(await redis.call('INFO', 'persistence'));
  await until(async () => !(await isRewriting(small)) && !(await isRewriting(large)), 120_000);
  const ack = await compare(async (gateway) => {
    const { rate } = await send(gateway.port, newOrders(1000));
    if (gateway === small) await discard().then(() => fill(small, 2000));
    return rate;
  });
  let peak = 0;
  // Each round takes in as many as it delivers.
  const drain = await compare(async (gateway) => {
    await send(gateway.port, newOrders(ROUND));
    const { queued } = (await gateway.api('overview')).states;
    let left = 0;
    const time = await timed(async () => {
      await gateway.api('delivery/resume', 'POST');
      left = await gateway.drained(queued - ROUND);
    });
    await gateway.api('delivery/pause', 'POST');
    peak = Math.max(peak, await large.megabytes());
    return ((queued - left) * 1000) / time;
  });
  for (const [what, { few, many }] of Object.entries({ ACK: ack, drain })) {
    report(
      `Backlog of 200,000 over 2,000: ${what} rate`,
      many / few,
      { atLeast: 0.85 },
      `${short(many)}/s; ${short(few)}/s`,
    );
  }
  report(
    'Backlog of 200,000: gateway memory, MB',
    peak,
    { atMost: 250 },
    'resident, while it drains',
  );
}
