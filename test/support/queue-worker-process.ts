// A worker for tests to stop or kill. It holds each message until its parent says so.
import { once } from 'node:events';
import { INBOUND_LANE, openQueue } from '../../src/queue/index.js';

const queue = await openQueue(JSON.parse(process.argv[2]!), {
  onNotice: (notice) => process.send!(notice.code),
});
await queue.work(
  INBOUND_LANE,
  async (_message, hold) => {
    process.send!('holding');
    await once(process, 'message');
    process.send!((await hold.isHeld()) ? 'still held' : 'not held');
    return { status: 'failed', error: { code: 'late', text: 'From the stopped worker' } };
  },
  { recoveryTime: 400 },
);
process.once('disconnect', () => process.exit());
