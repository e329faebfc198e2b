import type { AddressInfo } from 'node:net';
import cors from '@fastify/cors';
import { type FastifyInstance, fastify } from 'fastify';
import { limitExceeded, limitFlag, messageOf, quote, WaylineError } from '../engine/model.js';
import { codeOf } from '../store/connection.js';
import { addGraphqlRoute } from './graphql-route.js';
import { lingerAfterRefusals } from './linger.js';
import { addLiveRoute } from './live-route.js';
import { addPagesRoute, tileSourceOf } from './pages-route.js';
import { formatted, publicError, statusOf } from './public-errors.js';
import { Service, type Siblings } from './service.js';
import { checkNumber, DEFAULT_SETTINGS, NUMERIC_SETTINGS, type NumericSetting, type Settings } from './settings.js';
import { addUploadRoute } from './upload-route.js';

export interface RunningServer {
  /** The address of the GraphQL endpoint. */
  readonly url: string;
  /** Lets the requests under way finish, then closes the database. */
  close(): Promise<void>;
}

const PROBES = ['/healthz', '/readyz'];
/** How long requests get to finish on closing, beyond a query's time limit. */
const DRAIN_MARGIN_MS = 5000;

export async function startServer(
  given: Partial<Settings>,
  siblings?: Siblings,
): Promise<RunningServer & { readonly service: Service }> {
  const settings: Settings = {
    ...DEFAULT_SETTINGS,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
  for (const name of Object.keys(NUMERIC_SETTINGS) as NumericSetting[]) {
    const problem = checkNumber(name, settings[name]);
    if (problem)
      throw new WaylineError('BAD_USER_INPUT', `${limitFlag(name)} ${problem}, not ${quote(settings[name])}.`);
  }
  const tileSource = tileSourceOf(settings.tileUrl);
  const service = await Service.open(settings, siblings);
  const app = await buildApp(service, tileSource);
  const closeLive = addLiveRoute(app.server, service);
  let closing: Promise<void> | undefined;
  const drain = async (): Promise<void> => {
    service.isDraining = true;
    const sweeper = setInterval(() => app.server.closeIdleConnections(), 20);
    const deadline = setTimeout(() => app.server.closeAllConnections(), settings.timeoutMs + DRAIN_MARGIN_MS);
    await Promise.all([closeLive(), app.close()]);
    clearInterval(sweeper);
    clearTimeout(deadline);
    await service.close();
  };
  const close = (): Promise<void> => {
    closing ??= drain();
    return closing;
  };
  try {
    await app.listen({ host: settings.host, port: settings.port });
  } catch (error) {
    await close();
    const reason = codeOf(error) === 'EADDRINUSE' ? 'the port is in use. Choose another with --port' : messageOf(error);
    throw new WaylineError('UNAVAILABLE', `Cannot listen on ${settings.host}:${settings.port}: ${reason}.`);
  }
  const { address, port } = app.server.address() as AddressInfo;
  const host = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : address.includes(':') ? `[${address}]` : address;
  return { url: `http://${host}:${port}/graphql`, close, service };
}

async function buildApp(service: Service, tileSource: string): Promise<FastifyInstance> {
  const { access, limits, metrics } = service;
  // Names such as __proto__ are ordinary names here; nothing merges request objects into others.
  const app = fastify({
    bodyLimit: limits.maxBodyMegabytes * 2 ** 20,
    onProtoPoisoning: 'ignore',
    onConstructorPoisoning: 'ignore',
    requestTimeout: 600_000,
    return503OnClosing: false,
  });
  app.addHook('onRequest', (request, reply, done) => {
    const { headers } = request;
    if (!PROBES.includes(request.url)) {
      access.checkHost(headers);
      if (service.isDraining) throw new WaylineError('UNAVAILABLE', 'The server is shutting down. Try again.');
    }
    reply.header('x-content-type-options', 'nosniff');
    if (headers['access-control-request-private-network'] && access.isListed(headers.origin ?? '')) {
      reply.header('access-control-allow-private-network', 'true');
    }
    done();
  });
  await app.register(cors, {
    origin: (origin, answer) => answer(null, origin !== undefined && access.isListed(origin)),
    methods: ['GET', 'POST'],
    exposedHeaders: ['wayline-version'],
    maxAge: 600,
  });
  lingerAfterRefusals(app);
  app.setErrorHandler((error, _request, reply) => {
    const known = asKnownError(error, service);
    if (known?.code === 'UNAUTHENTICATED') reply.header('www-authenticate', 'Bearer');
    const status = (error as { statusCode?: number }).statusCode ?? (known ? statusOf(known) : 500);
    return reply
      .status(status)
      .send({ errors: [known ? formatted(known) : publicError({ message: '' }, error, service.log)] });
  });
  app.setNotFoundHandler(() => {
    throw new WaylineError('NOT_FOUND', 'There is no such route. GraphQL is at /graphql, by GET or POST.');
  });

  app.get('/healthz', () => ({ status: 'ok' }));
  // Reads go on without the database, so its loss does not take a replica out of service.
  app.get('/readyz', (_request, reply) => {
    const { database, isDraining } = service;
    const status = isDraining ? 'draining' : 'ready';
    return reply
      .status(isDraining ? 503 : 200)
      .send({ status, database: database.isReachable ? 'up' : 'down', version: database.catalog.version });
  });
  app.get('/metrics', async (request, reply) => {
    access.authenticate(request.headers.authorization);
    return reply.type(metrics.registry.contentType).send(await (service.siblings ?? metrics.registry).metrics());
  });
  await addGraphqlRoute(app, service);
  await app.register((scope) => addUploadRoute(scope, service));
  await app.register((scope) => addPagesRoute(scope, service.limits, tileSource));
  return app;
}

/** Fastify's own complaints about a request, with a code of ours. */
function asKnownError(error: unknown, { limits }: Service): WaylineError | undefined {
  if (error instanceof WaylineError) return error;
  if (codeOf(error) === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    return limitExceeded(
      limits,
      'maxBodyMegabytes',
      'The request is too large',
      'Send it in batches, or upload a file to /import',
    );
  }
  const status = (error as { statusCode?: number }).statusCode ?? 500;
  return status < 500
    ? new WaylineError('BAD_USER_INPUT', `The request cannot be read: ${messageOf(error)}.`)
    : undefined;
}
