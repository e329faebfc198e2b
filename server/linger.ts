import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import type { FastifyInstance } from 'fastify';

const MAX_BYTES = 2 ** 30;
const MAX_MS = 30_000;
const MAX_IDLE_MS = 2000;

/**
 * Closing a connection on which a body still arrives resets it, and the client then never reads the refusal. So the
 * refusal is sent whole at once, but ended only when the rest of the body has been thrown away.
 */
export function lingerAfterRefusals(app: FastifyInstance): void {
  app.addHook('onSend', ({ raw, headers }, reply, payload, done) => {
    if (reply.statusCode < 400 || raw.complete || raw.destroyed || typeof payload !== 'string')
      return done(null, payload);
    if (headers['transfer-encoding'] === undefined && !Number(headers['content-length'])) return done(null, payload);
    const body = Buffer.from(payload);
    async function* lingering(): AsyncGenerator<Buffer> {
      yield body;
      await discardRest(raw);
    }
    reply.header('content-length', body.length);
    done(null, Readable.from(lingering()));
  });
}

function discardRest(request: IncomingMessage): Promise<void> | undefined {
  const { socket } = request;
  if (request.complete || request.destroyed) return undefined;
  return new Promise((resolve) => {
    const hangUp = (): void => void socket.destroy();
    const [deadline, idle] = [setTimeout(hangUp, MAX_MS), setTimeout(hangUp, MAX_IDLE_MS)];
    const finish = (): void => {
      clearTimeout(deadline);
      clearTimeout(idle);
      resolve();
    };
    let bytes = 0;
    request.unpipe().on('data', (chunk: Buffer | string) => {
      bytes += chunk.length;
      if (bytes > MAX_BYTES) hangUp();
      else idle.refresh();
    });
    request.once('end', finish).once('close', finish).resume();
  });
}
