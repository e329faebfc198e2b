import type { IncomingMessage, Server } from 'node:http';
import {
  type ExecutionArgs,
  type ExecutionResult,
  execute,
  GraphQLError,
  getOperationAST,
  parse,
  subscribe,
  validate,
} from 'graphql';
import type { SubscribePayload } from 'graphql-ws';
import { useServer } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import { limitExceeded, WaylineError } from '../engine/model.js';
import { buildSchema } from '../resolvers/build-schema.js';
import { RequestContext } from '../resolvers/context.js';
import { requireWriter } from './access.js';
import { extensionsOf, withoutRepeats } from './graphql-route.js';
import { publicError } from './public-errors.js';
import type { Service } from './service.js';

/** GraphQL over WebSocket, under the same tokens, origins and limits as over HTTP. Returns how to close it. */
export function addLiveRoute(server: Server, service: Service): () => Promise<void> {
  const { access, limits, log, metrics } = service;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: limits.maxBodyMegabytes * 2 ** 20 });
  const schema = buildSchema();
  let operationCount = 0;

  server.on('upgrade', (request: IncomingMessage, socket, head) => {
    socket.on('error', () => socket.destroy());
    try {
      if (request.url?.split('?')[0] !== '/graphql' || service.isDraining) throw new Error('no such route');
      access.checkHost(request.headers);
      access.checkOrigin(request.headers);
      sockets.handleUpgrade(request, socket, head, (connection) => sockets.emit('connection', connection, request));
    } catch (error) {
      socket.end(
        `HTTP/1.1 ${error instanceof WaylineError ? '403 Forbidden' : '404 Not Found'}\r\nConnection: close\r\n\r\n`,
      );
    }
  });

  /** Browsers cannot set headers on a WebSocket, so the token may come in the connection's parameters. */
  const authorizationOf = (request: IncomingMessage, params: Readonly<Record<string, unknown>> | undefined): unknown =>
    params?.authorization ?? params?.Authorization ?? request.headers.authorization;

  async function prepare(
    authorization: unknown,
    payload: SubscribePayload,
    signal: AbortSignal,
  ): Promise<ExecutionArgs | readonly GraphQLError[]> {
    service.documents.check(payload.query);
    const document = parse(payload.query);
    const errors = validate(schema, document);
    if (errors.length > 0) return errors.map((error) => withCode(error, 'GRAPHQL_VALIDATION_FAILED'));
    if (getOperationAST(document, payload.operationName)?.operation === 'mutation')
      requireWriter(access.authenticate(authorization));
    await service.reachVersion(payload.extensions?.minVersion);
    const contextValue = new RequestContext(service, signal);
    return { schema, document, operationName: payload.operationName, variableValues: payload.variables, contextValue };
  }

  const show = (errors: readonly GraphQLError[]): ReturnType<typeof withoutRepeats> =>
    withoutRepeats(errors.map((error) => publicError(error.toJSON(), error, log)));
  const running = new WeakMap<object, Map<string, AbortController>>();
  const end = (connection: object, id: string): void => {
    const operations = running.get(connection);
    operations?.get(id)?.abort();
    if (operations?.delete(id)) metrics.subscriptions.set(--operationCount);
  };

  const protocol = useServer(
    {
      execute,
      subscribe: async (args) => {
        const results = await subscribe(args);
        return Symbol.asyncIterator in results ? changesOnly(results, args.contextValue as RequestContext) : results;
      },
      onConnect: (connection) => {
        running.set(connection, new Map());
        try {
          return Boolean(access.authenticate(authorizationOf(connection.extra.request, connection.connectionParams)));
        } catch {
          return false;
        }
      },
      onSubscribe: async (connection, id, payload) => {
        try {
          if (operationCount >= limits.maxSubscriptions)
            throw limitExceeded(limits, 'maxSubscriptions', 'There are too many subscriptions', 'End some');
          const controller = new AbortController();
          end(connection, id);
          running.get(connection)?.set(id, controller);
          metrics.subscriptions.set(++operationCount);
          return await prepare(
            authorizationOf(connection.extra.request, connection.connectionParams),
            payload,
            controller.signal,
          );
        } catch (error) {
          return [
            error instanceof GraphQLError
              ? withCode(error, 'GRAPHQL_PARSE_FAILED')
              : new GraphQLError('', { originalError: error as Error, path: [] }),
          ];
        }
      },
      onNext: (_connection, _id, _payload, { contextValue }, { data, errors }) => ({
        data: data as Record<string, unknown>,
        ...(errors && { errors: show(errors) }),
        extensions: extensionsOf(contextValue as RequestContext),
      }),
      onError: (connection, id, _payload, errors) => {
        end(connection, id);
        return show(errors);
      },
      onComplete: end,
      onClose: (connection) => {
        for (const id of [...(running.get(connection)?.keys() ?? [])]) end(connection, id);
      },
    },
    sockets,
  );
  return async () => {
    // A client that does not answer the closing handshake must not hold up the exit.
    const timer = setTimeout(() => {
      for (const client of sockets.clients) client.terminate();
    }, 1000);
    await protocol.dispose();
    clearTimeout(timer);
  };
}

function withCode(error: GraphQLError, code: string): GraphQLError {
  error.extensions.code = code;
  return error;
}

/** Drops each answer that equals the one before it. */
function changesOnly(
  results: AsyncGenerator<ExecutionResult, void, void>,
  context: RequestContext,
): AsyncIterableIterator<ExecutionResult> {
  let previous: string | undefined;
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      for (;;) {
        const step = await results.next();
        const text = step.done ? undefined : JSON.stringify([step.value, context.warnings]);
        if (!step.done && text === previous) continue;
        previous = text;
        return step;
      }
    },
    return: () => results.return(),
  };
}
