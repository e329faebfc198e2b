import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { quote, WaylineError } from '../engine/model.js';
import type { Settings } from './settings.js';

export type Role = 'read' | 'write';

const MIN_TOKEN_LENGTH = 16;
const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

export function isLoopback(hostname: string): boolean {
  return /^(?:localhost|.+\.localhost|127(?:\.\d{1,3}){3}|\[?::1\]?)$/i.test(hostname);
}

/** Who may do what. */
export class Access {
  private readonly tokens: readonly { readonly digest: Buffer; readonly role: Role }[];

  constructor(private readonly settings: Settings) {
    const { readTokens, writeTokens, host, allowAnonymous, allowedOrigins } = settings;
    if ([...readTokens, ...writeTokens].some((token) => token.length < MIN_TOKEN_LENGTH || !/^[!-~]+$/.test(token))) {
      throw new WaylineError(
        'BAD_USER_INPUT',
        `A token needs at least ${MIN_TOKEN_LENGTH} printable ASCII characters. Make one with: openssl rand -hex 24`,
      );
    }
    this.tokens = [
      ...readTokens.map((token) => ({ digest: digestOf(token), role: 'read' as const })),
      ...writeTokens.map((token) => ({ digest: digestOf(token), role: 'write' as const })),
    ];
    if (this.tokens.length === 0 && !isLoopback(host) && !allowAnonymous) {
      const advice = 'Set WAYLINE_WRITE_TOKENS or --token-file; or, if something else guards it, --allow-anonymous.';
      throw new WaylineError(
        'BAD_USER_INPUT',
        `Listening on ${host} without tokens would let anyone there read and write. ${advice}`,
      );
    }
    const malformed = allowedOrigins.find(
      (origin) => !['*', 'localhost'].includes(origin) && (!URL.canParse(origin) || new URL(origin).origin !== origin),
    );
    if (malformed !== undefined) {
      throw new WaylineError(
        'BAD_USER_INPUT',
        `--allowed-origins takes origins such as https://app.example.com, localhost or *, not ${quote(malformed)}.`,
      );
    }
  }

  /** Compares digests, and all of them, so the time taken says nothing about any token. */
  authenticate(authorization: unknown): Role {
    if (this.tokens.length === 0) return 'write';
    const token = typeof authorization === 'string' ? /^Bearer +(\S+) *$/i.exec(authorization)?.[1] : undefined;
    const digest = digestOf(token ?? '');
    const matches = this.tokens.filter((known) => timingSafeEqual(known.digest, digest));
    if (matches.length > 0) return matches[matches.length - 1].role;
    const problem = token === undefined ? 'This service needs a token' : 'The token is not valid';
    throw new WaylineError('UNAUTHENTICATED', `${problem}. Send one as "Authorization: Bearer TOKEN".`);
  }

  /** Without tokens, a page elsewhere could reach this service by pointing its own name at it (DNS rebinding). */
  checkHost({ host = '' }: IncomingHttpHeaders): void {
    if (this.tokens.length > 0) return;
    const hostname = host.replace(/:\d*$/, '').toLowerCase();
    const { allowedHosts } = this.settings;
    if (isLoopback(hostname) || isIP(hostname.replace(/^\[(.*)\]$/, '$1')) !== 0) return;
    if (allowedHosts.some((allowed) => allowed === '*' || allowed.toLowerCase() === hostname)) return;
    throw new WaylineError(
      'FORBIDDEN',
      `The host ${quote(hostname)} is not allowed. Add it to --allowed-hosts, or set tokens.`,
    );
  }

  isListed(origin: string): boolean {
    const { allowedOrigins } = this.settings;
    if (allowedOrigins.includes('*') || allowedOrigins.includes(origin)) return true;
    return (
      allowedOrigins.includes('localhost') &&
      /^https?:/.test(origin) &&
      URL.canParse(origin) &&
      isLoopback(new URL(origin).hostname)
    );
  }

  /** For what browsers send without asking first: uploads and WebSockets. */
  checkOrigin({ origin, host }: IncomingHttpHeaders): void {
    if (origin === undefined || this.isListed(origin) || (URL.canParse(origin) && new URL(origin).host === host))
      return;
    throw new WaylineError('FORBIDDEN', `The origin ${quote(origin)} is not allowed. Add it to --allowed-origins.`);
  }
}

export function requireWriter(role: Role): void {
  if (role !== 'write') throw new WaylineError('FORBIDDEN', 'This token may only read. Use a write token.');
}
