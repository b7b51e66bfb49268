import type { Connection } from '../redis/connection.js';
import { idleLane, readOverview, type LaneStatus } from '../store/overview.js';

/** Controls lanes for every process that works on them. */
export class Lanes {
  constructor(private readonly redis: Connection) {}

  /** Messages in hand are finished, and no more are begun. */
  async pause(lane: string): Promise<void> {
    await this.redis.script('pause', [lane, 'pause']);
  }

  /** Also ends any backoff, so that the peer is tried at once. */
  async resume(lane: string): Promise<void> {
    await this.redis.script('pause', [lane, 'resume']);
  }

  async status(lane: string): Promise<LaneStatus> {
    const { lanes } = await readOverview(this.redis);
    return lanes.find((status) => status.lane === lane) ?? idleLane(lane);
  }
}
