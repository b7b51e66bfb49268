/** Reads a stream of bytes with a look ahead, so that a file's form is told from its first bytes. */
export class ByteReader implements AsyncIterable<Buffer> {
  /** How many bytes have been read. */
  position = 0;
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly returned: Buffer[] = [];

  constructor(source: AsyncIterable<Buffer>) {
    this.chunks = source[Symbol.asyncIterator]();
  }

  /** The next bytes, at most `limit` of them. Undefined at the end. */
  async read(limit = Infinity): Promise<Buffer | undefined> {
    const chunk = this.returned.pop() ?? ((await this.chunks.next()).value as Buffer | undefined);
    if (!chunk) return undefined;
    this.position += chunk.length;
    if (chunk.length <= limit) return chunk;
    this.unread(chunk.subarray(limit));
    return chunk.subarray(0, limit);
  }

  /** Exactly `length` bytes, or fewer at the end. */
  async take(length: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    for (let missing = length; missing > 0;) {
      const chunk = await this.read(missing);
      if (!chunk) break;
      parts.push(chunk);
      missing -= chunk.length;
    }
    return Buffer.concat(parts);
  }

  async peek(length: number): Promise<Buffer> {
    const bytes = await this.take(length);
    this.unread(bytes);
    return bytes;
  }

  unread(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.returned.push(bytes);
    this.position -= bytes.length;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (let chunk = await this.read(); chunk; chunk = await this.read()) yield chunk;
  }
}
