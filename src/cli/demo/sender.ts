import { Client, Message } from 'node-hl7-client';

const ACK_TIMEOUT = 20_000;

/**
 * Sends one message with node-hl7-client, and gives the reply. That client spins for ever unless
 * it has a new connection for each message and sends on `connect`, and it has no timeout.
 */
export async function sendWithNodeHl7Client(port: number, text: string): Promise<string> {
  const message = new Message({ text });
  const client = new Client({ host: '127.0.0.1' });
  let timer: NodeJS.Timeout | undefined;
  let connection: ReturnType<Client['createConnection']> | undefined;
  try {
    const reply = await new Promise<Message>((resolve, reject) => {
      timer = setTimeout(() => reject(new Error('No ACK came in time')), ACK_TIMEOUT);
      connection = client.createConnection({ port }, (response) => resolve(response.getMessage()));
      connection.once('connect', () => void connection?.sendMessage(message).catch(reject));
      connection.on('client.error', reject);
    });
    if (reply.get('MSA.2').toString() !== message.get('MSH.10').toString()) {
      throw new Error('The ACK is for another message');
    }
    return reply.toString();
  } finally {
    clearTimeout(timer);
    await connection?.close();
  }
}
