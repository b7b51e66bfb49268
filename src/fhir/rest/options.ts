/** Certificates and keys, as PEM text. */
export interface TlsOptions {
  ca?: string;
  cert?: string;
  key?: string;
  passphrase?: string;
  servername?: string;
}

export interface ClientCredentials {
  type: 'oauth2';
  tokenUrl: string;
  clientId: string;
  clientSecret: string;
  scope?: string;
  audience?: string;
}

export interface SmartBackend {
  type: 'smart';
  /** Left out, it is read from the server's `.well-known/smart-configuration`. */
  tokenUrl?: string;
  clientId: string;
  /** The key itself, as PEM or as a JSON Web Key. */
  privateKey: string;
  keyId?: string;
  algorithm?: string;
  scope?: string;
}

export interface GoogleAccount {
  type: 'google';
  serviceAccount: { email: string; privateKey: string; keyId?: string; tokenUrl: string };
  scope?: string;
}

export interface AwsCredentials {
  type: 'aws';
  region: string;
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

export type AuthOptions =
  | { type: 'bearer'; token: string }
  | { type: 'basic'; username: string; password: string }
  | ClientCredentials
  | SmartBackend
  | GoogleAccount
  | AwsCredentials;

export interface FhirClientOptions {
  url: string;
  auth?: AuthOptions;
  headers?: Record<string, string>;
  proxy?: string;
  tls?: TlsOptions;
  /** For one request, from connecting to the last byte of its answer, in milliseconds. */
  timeout?: number;
  /** In bytes. */
  maxResponseSize?: number;
  /** Whether `getAll` may join its requests in a batch. On by default. */
  batchReads?: boolean;
  /** Whether a long search may go in the body of a POST. On by default. */
  searchByPost?: boolean;
}
