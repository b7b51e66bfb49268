// Hooks that misbehave as the order's placer number says.
const kept = [];

const MISDEEDS = {
  LEAK: () => void Promise.reject(new Error('leaked')),
  LATE: () => void setTimeout(() => JSON.parse('{'), 300),
  HANG: () => new Promise(() => {}),
  EXIT: () => process.exit(3),
  LOOP() {
    for (;;);
  },
  HEAP() {
    for (;;) kept.push(new Array(100_000).fill(kept.length));
  },
  BUFFERS() {
    for (;;) kept.push(Buffer.alloc(2 ** 24, 1));
  },
};

const misbehave = (message) => MISDEEDS[message.get('ORC-2').split('-')[0]]?.();

export { misbehave as beforeMapping, misbehave as beforeSending };
