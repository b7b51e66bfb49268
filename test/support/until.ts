import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until the condition gives something truthy, however busy the machine is, and returns that. */
export async function until<T>(condition: () => T | Promise<T>, timeout = 25_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Never came true: ${condition}`);
    await sleep(5);
  }
}
