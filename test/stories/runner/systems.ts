// The hospital's systems on the wire: a sender, and a receiver that records what it hears.
import { startLab, type Received } from '../../support/lab.js';
import { RawPeer, until } from '../../support/mllp.js';

/** An ACK or an order response need not be answered, so its sender waits only this long. */
const ANSWER_TIMEOUT = 1000;

/** Sends one message, given as lines, and waits for the ACK. */
export async function send(port: number, lines: string) {
  const peer = await RawPeer.connect(port);
  try {
    peer.send(`${lines.trim().replaceAll('\n', '\r')}\r`);
    const isAnswer = /^(ACK|OR[RLGI])/.test(lines.split('|')[8] ?? '');
    if (isAnswer) await until(() => peer.frames.length > 0, ANSWER_TIMEOUT).catch(() => {});
    else await peer.next();
  } finally {
    peer.close();
  }
}

export type Receiver = Awaited<ReturnType<typeof startReceiver>>;

export async function startReceiver(name: string) {
  /** Each message, with its segments on lines. */
  const heard: string[] = [];
  /** MSA-1 by story number, where it is not AA. */
  const answers = new Map<string, string>();
  let isDown = false;

  function answer({ text, socket, get }: Received) {
    if (isDown) return void socket.destroy();
    heard.push(text.trim().replaceAll('\r', '\n'));
    const [, code = 'AA'] = [...answers].find(([number]) => text.includes(number)) ?? [];
    const reason = ['AA', 'CA'].includes(code) ? '' : 'Unknown test code';
    const header = `MSH|^~\\&|${name}|HOSP|GW|HOSP|20260302120000||ACK|A${get('MSH-10')}|P|2.5.1`;
    return `${header}\rMSA|${code}|${get('MSH-10')}|${reason}\r`;
  }
  const { port, hangUp, close } = await startLab(answer);

  return {
    ...{ name, port, heard, answers, close },
    isDown: () => isDown,
    /** While down it keeps its port, so that nobody else takes it, and drops every connection. */
    setDown(down: boolean) {
      isDown = down;
      if (down) hangUp();
    },
  };
}
