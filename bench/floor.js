// The least that a durable listener can do: one Redis SET for each frame, and a fixed reply.
import { createServer } from 'node:net';
import { Redis } from 'ioredis';

const REPLY = Buffer.from('\x0bMSH|^~\\&|||||||ACK|1|P|2.5.1\rMSA|AA|1\r\x1c\r');
const redis = new Redis(process.argv[2]);
let count = 0;

const server = createServer({ noDelay: true }, (socket) => {
  let chunks = [];
  socket.on('data', (chunk) => {
    chunks.push(chunk);
    if (chunk.at(-2) !== 0x1c) return;
    redis.set(`floor:${++count}`, Buffer.concat(chunks)).then(() => socket.write(REPLY));
    chunks = [];
  });
});
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
