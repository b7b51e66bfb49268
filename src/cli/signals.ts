/** Resolves at the first Ctrl-C or SIGTERM. A second one ends the process at once. */
export function stopRequested(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const stop = (signal: NodeJS.Signals): void => {
      const firstAt = performance.now();
      const force = (): void => {
        // npm passes on a Ctrl-C that the terminal has sent to this process already.
        if (performance.now() - firstAt > 500) process.exit(1);
      };
      for (const name of SIGNALS) process.on(name, force).off(name, stop);
      resolve(signal);
    };
    for (const name of SIGNALS) process.on(name, stop);
  });
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
