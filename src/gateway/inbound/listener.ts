import { MllpListener, type ListenerEvent } from '../../v2/mllp/listener.js';
import { ConnectionAcks, wantsApplicationAck } from './application-acks.js';
import type { Feed } from '../channels/settings.js';
import { ListenError } from '../runtime/listen-error.js';
import { originOf } from '../runtime/log.js';
import type { Services } from '../services.js';

export interface FeedListener {
  feed: Feed;
  port: number;
  connections(): number;
  close(): Promise<void>;
}

const EVENT_TEXTS: Readonly<Record<ListenerEvent['type'], string>> = {
  connected: 'sender connected',
  disconnected: 'sender disconnected',
  'not-allowed': "turned away: the address is not in the feed's allow list",
  'too-many-connections': 'turned away: limits.connections is reached',
  'tls-failed': 'turned away: the TLS handshake failed',
  junk: 'bytes outside an MLLP frame were ignored',
  'frame-oversized': 'a frame is over limits.frameSize',
  'frame-abandoned': 'a frame was begun and never ended',
  'accept-failed': 'a connection could not be accepted',
  'not-mllp': 'connection closed: the peer does not speak MLLP',
  'frame-timeout': 'connection closed: a frame did not end within limits.frameTime',
  'not-reading': 'connection closed: the sender does not read its ACKs',
  idle: "connection closed: silent for the feed's idleTimeout",
  'buffers-full': 'connection closed: too many large frames are arriving at once',
  'handler-failed': 'connection closed: a message met an internal error',
  'socket-error': 'connection lost',
};
const ORDINARY_EVENTS = new Set<ListenerEvent['type']>(['connected', 'disconnected', 'idle']);

/** Opens a feed's port, and hands what arrives to intake. */
export async function listenToFeed(feed: Feed, services: Services): Promise<FeedListener> {
  const { intake, queue, events } = services;
  const log = services.log.child({ feed: feed.name });
  const acks = new ConnectionAcks(queue.messages, feed, (error) =>
    log.error(originOf(error), 'an application ACK could not be sent'),
  );

  const listener = await MllpListener.listen({
    ...feed,
    async onFrame(frame, connection) {
      const { id, validation, reply } = await intake.receive(frame, feed, { connection });
      const { state, message } = validation;
      const isDue = feed.ack.application === 'connection' && state !== 'rejected';
      if (id && isDue && message && wantsApplicationAck(message, feed)) acks.add(connection, id);
      return reply;
    },
    onEvent({ type, remote, code }) {
      events.emit('connection', { feed: feed.name, type });
      log[ORDINARY_EVENTS.has(type) ? 'info' : 'warn']({ remote, code }, EVENT_TEXTS[type]);
    },
  }).catch((error: unknown) => {
    throw new ListenError(`The feed ${feed.name}`, feed, error);
  });

  log.info({ host: feed.host, port: listener.port }, 'listening for MLLP');
  return {
    feed,
    port: listener.port,
    connections: () => listener.connectionCount,
    close() {
      acks.close();
      return listener.close();
    },
  };
}
