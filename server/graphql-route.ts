import { Readable } from 'node:stream';
import { ApolloServer, type ApolloServerPlugin, type GraphQLRequestListener, HeaderMap } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { type DefinitionNode, type DocumentNode, GraphQLError, Kind } from 'graphql';
import { WaylineError } from '../engine/model.js';
import { RequestContext } from '../resolvers/context.js';
import { type Role, requireWriter } from './access.js';
import type { CheckedDocument } from './document-limits.js';
import { landingPage } from './landing-page.js';
import { bind, reachVersion, refused, responsePieces } from './operation.js';
import { PersistedQueries, persistedQueryNotFound } from './persisted-queries.js';
import { publicError, statusOf } from './public-errors.js';
import { ReadGate } from './read-gate.js';
import { readJson } from './request/read-json.js';
import { execute, type Outcome } from './response/execution.js';
import type { Service } from './service.js';
import { perform } from './turns.js';

// Apollo sees to HTTP: methods, media types, CSRF and the landing page. Its own parsing, execution and serialization
// cannot pause, so it is handed the document, and the response is sent past it.

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
/** Copying these into one buffer is quicker than a stream. */
const FEW_PIECES = 32;
const NO_DOCUMENT: DocumentNode = { kind: Kind.DOCUMENT, definitions: [] };
const responses = new WeakMap<FastifyRequest, readonly (string | Buffer)[]>();

function asRequestError(error: unknown): unknown {
  if (!(error instanceof WaylineError)) return error;
  const headers = new Map(error.code === 'UNAUTHENTICATED' ? [['www-authenticate', 'Bearer']] : []);
  return new GraphQLError(error.message, {
    originalError: error,
    extensions: { http: { status: statusOf(error), headers } },
  });
}

class HttpContext extends RequestContext {
  constructor(
    readonly service: Service,
    readonly request: FastifyRequest,
    readonly role: Role,
    readonly checked: CheckedDocument | undefined,
  ) {
    const { socket } = request.raw;
    super(service, {
      get aborted(): boolean {
        return socket.destroyed;
      },
    });
  }
}

const LISTENER: GraphQLRequestListener<HttpContext> = {
  async didResolveSource(requestContext) {
    // Without a checked document, Apollo would parse and run the text itself, past every limit.
    Object.assign(requestContext, { document: requestContext.contextValue.checked?.document ?? NO_DOCUMENT });
  },
  async didResolveOperation({ operation, contextValue }) {
    // Another request has stored the hash since this one looked for it.
    if (contextValue.checked === undefined) throw persistedQueryNotFound();
    try {
      if (operation?.operation === 'mutation') requireWriter(contextValue.role);
    } catch (error) {
      throw asRequestError(error);
    }
  },
  async responseForOperation({ operation, request: { variables }, contextValue: context }) {
    const { service, checked } = context;
    let outcome: Outcome;
    if (checked?.errors.length) outcome = refused(service, checked.errors);
    else if (checked && operation) {
      const bound = await bind(service, checked.fragments, operation, variables);
      outcome = 'errors' in bound ? bound : await execute(service, context, bound);
    } else return null; // Apollo says why there is no operation.
    responses.set(context.request, responsePieces(outcome, context, '', '\n'));
    return {
      http: { status: outcome.data ? 200 : 400, headers: new HeaderMap() },
      body: { kind: 'single', singleResult: {} },
    };
  },
  async willSendResponse({ response: { body, http }, contextValue: { catalog } }) {
    http.headers.set('wayline-version', String(catalog.version));
    http.headers.set('cache-control', 'no-store');
    if (body.kind === 'single') body.singleResult.extensions = { version: catalog.version };
  },
};

const WAYLINE_PLUGIN: ApolloServerPlugin<HttpContext> = { requestDidStart: async () => LISTENER };

async function readBody(_request: FastifyRequest, body: Buffer): Promise<unknown> {
  const hasMark = body[0] === BYTE_ORDER_MARK[0] && BYTE_ORDER_MARK.equals(body.subarray(0, BYTE_ORDER_MARK.length));
  try {
    return await perform(readJson(hasMark ? body.subarray(BYTE_ORDER_MARK.length) : body));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new WaylineError('BAD_USER_INPUT', 'The request cannot be read: its body is not valid JSON.');
  }
}

function isMutation(definition: DefinitionNode): boolean {
  return definition.kind === Kind.OPERATION_DEFINITION && definition.operation === 'mutation';
}

/** Whatever is malformed here, Apollo refuses later. */
function sentIn({ method, query: search, body }: FastifyRequest): { query?: unknown; extensions?: unknown } {
  if (method !== 'GET') return body ?? {};
  const { query, extensions } = search as Record<string, unknown>;
  try {
    return { query, extensions: typeof extensions === 'string' ? JSON.parse(extensions) : undefined };
  } catch {
    return { query };
  }
}

export async function addGraphqlRoute(app: FastifyInstance, service: Service): Promise<void> {
  const persisted = new PersistedQueries();
  const apollo = new ApolloServer<HttpContext>({
    schema: service.schema,
    introspection: true,
    csrfPrevention: true,
    persistedQueries: { cache: persisted, ttl: null },
    documentStore: null,
    stringifyResult: (result) => (result.errors ? `${JSON.stringify(result)}\n` : ''),
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    logger: service.log,
    formatError: (shown, error) => publicError(shown, error, service.log),
    plugins: [
      WAYLINE_PLUGIN,
      landingPage(),
      ApolloServerPluginInlineTraceDisabled(),
      // Cache control would add a callback to every field of every object.
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
    ],
  });
  await apollo.start();
  app.addHook('onClose', () => apollo.stop());

  const gate = new ReadGate(service.database);
  const context = async (request: FastifyRequest): Promise<HttpContext> => {
    try {
      const role = service.access.authenticate(request.headers.authorization);
      const { query: sent, extensions } = sentIn(request);
      const query = sent ?? persisted.named(extensions);
      const checked = typeof query === 'string' ? await service.documents.read(query) : undefined;
      if (!checked?.document.definitions.some(isMutation)) await gate.pass();
      await reachVersion(service, extensions, request.headers['wayline-min-version']);
      return new HttpContext(service, request, role, checked);
    } catch (error) {
      throw asRequestError(error);
    }
  };
  const handle = fastifyApolloHandler(apollo, { context });
  await app.register(async (scope) => {
    scope.removeContentTypeParser('application/json');
    scope.addContentTypeParser('application/json', { parseAs: 'buffer' }, readBody);
    scope.route({
      url: '/graphql',
      method: ['GET', 'POST'],
      // A body is not even read for a caller without a token.
      onRequest: async (request) =>
        void (request.method === 'POST' && service.access.authenticate(request.headers.authorization)),
      handler: async (request, reply) => {
        const ownAnswer = await handle.call(scope, request, reply);
        const pieces = responses.get(request);
        if (ownAnswer !== '' || pieces === undefined) return ownAnswer;
        if (pieces.length === 1) return pieces[0];
        if (pieces.length < FEW_PIECES) return Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
        reply.header(
          'content-length',
          pieces.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0),
        );
        return Readable.from(pieces);
      },
    });
  });
}
