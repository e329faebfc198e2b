import type { IncomingMessage, Server } from 'node:http';
import { type ExecutionArgs, GraphQLError, getOperationAST } from 'graphql';
import { type Context, handleProtocols, makeServer, type SubscribePayload } from 'graphql-ws';
import { WebSocketServer } from 'ws';
import { limitExceeded, messageOf, WaylineError } from '../engine/model.js';
import { RequestContext } from '../resolvers/context.js';
import { requireWriter } from './access.js';
import { sendAnswers } from './live-answers.js';
import { LiveSocket } from './live-socket.js';
import { bind, reachVersion, refused } from './operation.js';
import type { Service } from './service.js';

type Connection = Context<Record<string, unknown> | undefined, { socket: LiveSocket; request: IncomingMessage }>;

const GOING_AWAY = 1001;

/** GraphQL over WebSocket, under the same tokens, origins and limits as over HTTP. Returns how to close it. */
export function addLiveRoute(server: Server, service: Service): () => Promise<void> {
  const { access, limits, metrics, schema } = service;
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: limits.maxBodyMegabytes * 2 ** 20,
    handleProtocols,
  });
  let operationCount = 0;

  server.on('upgrade', (request: IncomingMessage, stream, head) => {
    stream.on('error', () => stream.destroy());
    try {
      if (request.url?.split('?')[0] !== '/graphql' || service.isDraining) throw new Error('no such route');
      access.checkHost(request.headers);
      access.checkOrigin(request.headers);
      sockets.handleUpgrade(request, stream, head, (webSocket) => {
        const socket = new LiveSocket(webSocket, stream, service);
        const closed = protocol.opened(socket, { socket, request });
        webSocket.once('close', (code, reason) => closed(code, String(reason)));
      });
    } catch (error) {
      stream.end(
        `HTTP/1.1 ${error instanceof WaylineError ? '403 Forbidden' : '404 Not Found'}\r\nConnection: close\r\n\r\n`,
      );
    }
  });

  /** Browsers cannot set headers on a WebSocket, so the token may come in the connection's parameters. */
  const authorizationOf = ({ connectionParams: params, extra }: Connection): unknown =>
    params?.authorization ?? params?.Authorization ?? extra.request.headers.authorization;

  async function prepare(
    connection: Connection,
    id: string,
    { query, operationName, variables, extensions }: SubscribePayload,
    controller: AbortController,
  ): Promise<ExecutionArgs | readonly GraphQLError[]> {
    const { document, fragments, errors } = await service.documents.read(query);
    if (errors.length > 0) return errors;
    const operation = getOperationAST(document, operationName);
    if (!operation) return [new GraphQLError('Unable to identify operation')];
    if (operation.operation === 'mutation') requireWriter(access.authenticate(authorizationOf(connection)));
    const bound = await bind(service, fragments, operation, variables);
    await reachVersion(service, extensions);
    const { signal } = controller;
    const context = new RequestContext(service, signal);
    const done = { done: true, value: undefined } as const;
    // graphql-ws would serialize each answer in one go. So it gets a stream without any, which ends when all are sent.
    const rootValue: AsyncIterableIterator<never> = {
      [Symbol.asyncIterator]: () => rootValue,
      next: () =>
        sendAnswers(service, connection.extra.socket, id, bound, context, signal).then(
          () => done,
          (error: unknown) => Promise.reject(failure(error)),
        ),
      return: async () => {
        controller.abort();
        return done;
      },
    };
    return { schema, document, operationName, rootValue };
  }

  const end = ({ extra: { socket } }: Connection, id: string): void => {
    socket.operations.get(id)?.abort();
    if (socket.operations.delete(id)) metrics.subscriptions.set(--operationCount);
  };
  const start = ({ rootValue }: ExecutionArgs): AsyncIterable<never> => rootValue as AsyncIterable<never>;

  const protocol = makeServer<Connection['connectionParams'], Connection['extra']>({
    execute: start,
    subscribe: start,
    onConnect: (connection) => {
      try {
        connection.extra.socket.isAccepted = Boolean(access.authenticate(authorizationOf(connection)));
        return true;
      } catch {
        return false;
      }
    },
    onSubscribe: async (connection, id, payload) => {
      const { socket } = connection.extra;
      try {
        if (operationCount >= limits.maxSubscriptions)
          throw limitExceeded(limits, 'maxSubscriptions', 'There are too many subscriptions', 'End some');
        const controller = new AbortController();
        end(connection, id);
        socket.operations.set(id, controller);
        metrics.subscriptions.set(++operationCount);
        const prepared = await prepare(connection, id, socket.largePayload ?? payload, controller);
        // graphql-ws says no more of a failed operation that the client has ended meanwhile.
        if (Array.isArray(prepared)) end(connection, id);
        return prepared;
      } catch (error) {
        end(connection, id);
        return [failure(error)];
      }
    },
    onError: (connection, id, _payload, errors) => {
      end(connection, id);
      // graphql-ws wraps what a stream throws in an error of its own.
      const unwrapped = errors.map((error) =>
        error.originalError instanceof GraphQLError ? error.originalError : error,
      );
      return refused(service, unwrapped).errors;
    },
    onComplete: end,
    onClose: (connection) => {
      for (const id of [...connection.extra.socket.operations.keys()]) end(connection, id);
    },
  });
  return async () => {
    // A client that does not answer the closing handshake must not hold up the exit.
    const timer = setTimeout(() => {
      for (const client of sockets.clients) client.terminate();
    }, 1000);
    for (const client of sockets.clients) client.close(GOING_AWAY, 'Going away');
    await new Promise((resolve) => sockets.close(resolve));
    clearTimeout(timer);
  };
}

/** With a path, so that it is not taken for a fault of the request and shown as it is. */
function failure(error: unknown): GraphQLError {
  return new GraphQLError(messageOf(error), { originalError: error as Error, path: [] });
}
