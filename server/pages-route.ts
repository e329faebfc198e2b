import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import staticFiles from '@fastify/static';
import type { FastifyInstance } from 'fastify';

/** The pages load nothing from elsewhere, and no other site may frame them. */
const POLICY =
  "default-src 'self'; img-src 'self' data:; font-src 'self' data:; style-src 'self' 'unsafe-inline'; worker-src 'self' blob:; frame-ancestors 'none'";

/** The explorer at `/`, and GraphiQL. They hold no data, so they need no token. */
export async function addPagesRoute(app: FastifyInstance): Promise<void> {
  app.addHook('onSend', async (_request, reply) => void reply.header('content-security-policy', POLICY));
  await app.register(staticFiles, {
    root: `${dirname(createRequire(import.meta.url).resolve('#manifest'))}/dist/web`,
    wildcard: false,
  });
  app.get('/graphiql', (_request, reply) => reply.sendFile('graphiql.html'));
}
