import type { JsonObject } from '../message.js';
import type { Connection } from '../redis/connection.js';

export interface Heartbeat {
  id: string;
  at: number;
  info: JsonObject;
}

/** What each running process last said of itself. */
export class Processes {
  constructor(private readonly redis: Connection) {}

  async beat(id: string, info: JsonObject, ttl = 15_000): Promise<void> {
    await this.redis.script('processes', [id, ttl, JSON.stringify(info)]);
  }

  async leave(id: string): Promise<void> {
    await this.redis.run((client) => client.hdel(`${this.redis.base}processes`, id));
  }

  async list(): Promise<Heartbeat[]> {
    const live = await this.redis.script<[string, number, string][]>('processes');
    return live
      .map(([id, at, info]) => ({ id, at, info: JSON.parse(info) as JsonObject }))
      .sort((a, b) => a.id.localeCompare(b.id));
  }
}
