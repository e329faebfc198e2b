import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import type { Logger } from 'pino';
import { type ErrorCode, WaylineError } from '../engine/model.js';
import { shortened } from '../resolvers/messages.js';

const MAX_LOCATIONS = 20;

const STATUS: Partial<Record<ErrorCode, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  ALREADY_EXISTS: 409,
  LIMIT_EXCEEDED: 413,
  TIMEOUT: 503,
  UNAVAILABLE: 503,
};

/** For errors that stop a request before it runs. */
export function statusOf({ code }: WaylineError): number {
  return STATUS[code] ?? 400;
}

export function formatted({ message, code, line, column }: WaylineError): GraphQLFormattedError {
  return { message: shortened(message), extensions: { code, ...(line === undefined ? {} : { line, column }) } };
}

/** As `toJSON`, but with the places of the tokens, since a parsed document no longer has its text. */
export function shownError(error: GraphQLError): GraphQLFormattedError {
  const tokens = error.nodes?.slice(0, MAX_LOCATIONS).flatMap(({ loc }) => loc?.startToken ?? []);
  return { ...error.toJSON(), ...(tokens && { locations: tokens.map(({ line, column }) => ({ line, column })) }) };
}

function statusIn(error: unknown): number | undefined {
  return error instanceof GraphQLError ? (error.extensions.http as { status?: number } | undefined)?.status : undefined;
}

/** What a client may see of an error. Anything unforeseen goes to the log alone, since it may quote SQL or paths. */
export function publicError(shown: GraphQLFormattedError, error: unknown, log: Logger): GraphQLFormattedError {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError !== undefined) cause = cause.originalError;
  if (cause instanceof WaylineError) return { ...shown, ...formatted(cause) };
  const isOfRequest = cause instanceof GraphQLError || (error instanceof GraphQLError && error.path === undefined);
  // Apollo gives no code of its own to a wrong hash.
  const isUncoded = shown.extensions?.code === 'INTERNAL_SERVER_ERROR' && statusIn(error) === 400;
  if (isOfRequest)
    return {
      ...shown,
      message: shortened(shown.message),
      extensions: { code: (isUncoded ? undefined : shown.extensions?.code) ?? 'BAD_USER_INPUT' },
    };
  log.error({ err: cause }, 'internal error');
  return {
    ...shown,
    message: "Wayline failed unexpectedly. The details are in the server's log.",
    extensions: { code: 'INTERNAL_SERVER_ERROR' },
  };
}
