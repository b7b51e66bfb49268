import { certificatesOf, certificateTroubles } from '../../config/certificates.js';
import type { Config } from '../../config/index.js';
import type { Log } from './log.js';

const REMINDER_INTERVAL = 86_400_000;

/**
 * Gives a function that logs each expired or expiring certificate of a config: when it is first
 * seen, when it passes from expiring to expired, and once a day.
 */
export function certificateLogger(log: Log): (config: Config, now?: number) => void {
  let loggedAt = new Map<string, number>();
  return (config, now = Date.now()) => {
    const earlier = loggedAt;
    loggedAt = new Map();
    for (const { key, state, isFault, text } of certificateTroubles(certificatesOf(config), now)) {
      const last = earlier.get(text) ?? -Infinity;
      const isDue = Math.abs(now - last) >= REMINDER_INTERVAL;
      if (isDue) log[isFault ? 'error' : 'warn']({ code: `certificate-${state}`, key }, text);
      loggedAt.set(text, isDue ? now : last);
    }
  };
}
