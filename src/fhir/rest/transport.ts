import { rootCertificates } from 'node:tls';
import { Agent, ProxyAgent, type Dispatcher } from 'undici';
import { FhirError } from './fhir-error.js';
import type { FhirClientOptions, TlsOptions } from './options.js';

const DEFAULT_TIMEOUT = 30_000;
const DEFAULT_MAX_RESPONSE_SIZE = 64 * 1024 * 1024;

export interface HttpRequest {
  method: 'GET' | 'POST';
  url: URL;
  headers: Record<string, string>;
  body?: string;
}

export interface HttpAnswer {
  status: number;
  header: (name: string) => string | undefined;
  text: string;
}

const utf8 = new TextDecoder();

/** HTTP over kept connections, with a deadline and a size limit. It follows no redirect. */
export class Transport {
  /** The configured headers, which go with every request to the FHIR server. */
  readonly headers: Record<string, string>;
  readonly #options: FhirClientOptions;
  readonly #origin: string;
  readonly #timeout: number;
  readonly #toServer: Dispatcher;
  #toTokenEndpoint?: Dispatcher;

  constructor(options: FhirClientOptions) {
    this.#options = options;
    this.#origin = new URL(options.url).origin;
    this.headers = Object.fromEntries(
      Object.entries(options.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
    );
    this.#timeout = options.timeout ?? DEFAULT_TIMEOUT;
    this.#toServer = this.#createDispatcher(options.tls ?? {});
  }

  async send(request: HttpRequest): Promise<HttpAnswer> {
    const abort = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // undici heeds a signal only once it has a connection, so the deadline also races it.
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        const message = `${request.url.origin} did not answer within ${this.#timeout} ms`;
        reject(new FhirError(message, { kind: 'outage', code: 'timeout' }));
        abort.abort();
      }, this.#timeout);
    });
    try {
      return await Promise.race([this.#exchange(request, abort.signal), deadline]);
    } catch (error) {
      if (error instanceof FhirError) throw error;
      const route = this.#options.proxy ? ' through the proxy' : '';
      const message = `The connection to ${request.url.origin}${route} failed (${codeOf(error)})`;
      throw new FhirError(message, { kind: 'outage', code: 'connection' });
    } finally {
      clearTimeout(timer);
    }
  }

  /** Closes every connection. Requests under way fail as an outage. */
  async close(): Promise<void> {
    await Promise.all([this.#toServer.destroy(), this.#toTokenEndpoint?.destroy()]);
  }

  async #exchange(request: HttpRequest, signal: AbortSignal): Promise<HttpAnswer> {
    const { method, url, body } = request;
    const isServer = url.origin === this.#origin;
    const dispatcher = isServer ? this.#toServer : this.#tokenEndpointDispatcher();
    const response = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      // The extra headers often hold an API key, which is for the FHIR server alone.
      headers: isServer ? { ...this.headers, ...request.headers } : request.headers,
      body,
      signal,
      headersTimeout: 0,
      bodyTimeout: 0,
    });
    return {
      status: response.statusCode,
      header: (name) => [response.headers[name]].flat()[0],
      text: await this.#readText(response.body),
    };
  }

  async #readText(body: AsyncIterable<Buffer>): Promise<string> {
    const limit = this.#options.maxResponseSize ?? DEFAULT_MAX_RESPONSE_SIZE;
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of body) {
      size += chunk.length;
      if (size > limit) {
        const message = `The server's answer is over ${limit} bytes; see limits.fhirResponse`;
        throw new FhirError(message, { kind: 'refused', code: 'too-large' });
      }
      chunks.push(chunk);
    }
    return utf8.decode(Buffer.concat(chunks, size));
  }

  /** A token endpoint on another host has its own name, and may have a public certificate. */
  #tokenEndpointDispatcher(): Dispatcher {
    const { ca, servername, ...identity } = this.#options.tls ?? {};
    this.#toTokenEndpoint ??= this.#createDispatcher(
      ca ? { ...identity, ca: [...rootCertificates, ca].join('\n') } : identity,
    );
    return this.#toTokenEndpoint;
  }

  #createDispatcher(tls: TlsOptions): Dispatcher {
    const timeout = this.#timeout;
    const { proxy } = this.#options;
    if (!proxy) return new Agent({ connect: { ...tls, timeout } });
    return new ProxyAgent({
      uri: proxy,
      requestTls: { ...tls, timeout },
      proxyTls: { timeout, ca: tls.ca ? [...rootCertificates, tls.ca] : undefined },
      // Many proxies allow CONNECT to port 443 only, so plain HTTP is forwarded, not tunnelled.
      proxyTunnel: false,
    });
  }
}

/** The innermost error code. An error's text is not used, as it may quote a URL or a header. */
function codeOf(error: unknown): string {
  if (!(error instanceof Error)) return 'unknown error';
  const proxyStatus = /^Proxy .*\((\d{3})\)/.exec(error.message)?.[1];
  if (proxyStatus) return `the proxy answered ${proxyStatus}`;
  if (error.cause instanceof Error) return codeOf(error.cause);
  return (error as NodeJS.ErrnoException).code ?? error.name;
}
