import { connect, type Socket } from 'node:net';

/** Resolves to undefined when nothing listens at the path. */
export function connectIfListening(path: string): Promise<Socket | undefined> {
  return new Promise((resolve, reject) => {
    const socket = connect(path, () => resolve(socket));
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'ENOENT' || error.code === 'ECONNREFUSED') resolve(undefined);
      else reject(error);
    });
  });
}

export async function isListening(path: string): Promise<boolean> {
  const socket = await connectIfListening(path);
  socket?.destroy();
  return socket !== undefined;
}

/** Sends one line and gives the first answer; undefined if there is none in time. */
export async function ask(
  path: string,
  line: string,
  timeout: number,
): Promise<string | undefined> {
  const socket = await connectIfListening(path);
  if (!socket) return undefined;
  return new Promise<string | undefined>((resolve) => {
    socket.setTimeout(timeout, () => resolve(undefined));
    socket.once('data', (data) => resolve(data.toString()));
    socket.once('close', () => resolve(undefined));
    socket.write(`${line}\r\n`);
  }).finally(() => socket.destroy());
}
