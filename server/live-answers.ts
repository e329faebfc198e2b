import { createHash } from 'node:crypto';
import type { RequestContext } from '../resolvers/context.js';
import type { LiveSocket } from './live-socket.js';
import { responsePieces } from './operation.js';
import { execute, type Outcome } from './response/execution.js';
import { rootFields, type Scope } from './response/planned-field.js';
import type { Service } from './service.js';
import { perform, type Work } from './turns.js';

function* digestOf({ data = [], errors }: Outcome, { warnings }: RequestContext): Work<string> {
  const hash = createHash('sha256').update(JSON.stringify([errors, warnings]));
  for (const piece of data) {
    hash.update(piece);
    yield;
  }
  return hash.digest('base64');
}

/** Sends the answers of one operation over a WebSocket. None is made until the client has read those before it. */
export async function sendAnswers(
  service: Service,
  socket: LiveSocket,
  id: string,
  bound: Scope | Outcome,
  context: RequestContext,
  signal: AbortSignal,
): Promise<void> {
  const send = (outcome: Outcome): void => {
    if (signal.aborted) return;
    socket.sendPieces(responsePieces(outcome, context, `{"id":${JSON.stringify(id)},"type":"next","payload":`, '}'));
  };
  await socket.drained();
  if ('errors' in bound) return send(bound);
  if (bound.operation.operation !== 'subscription') return send(await execute(service, context, bound));

  const [field] = rootFields(bound);
  if (field === undefined) return;
  const stream = await field.definition.subscribe?.(undefined, field.arguments, context, field.info);
  const events = (stream as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  const stop = (): unknown => events.return?.().catch((err: unknown) => service.log.error({ err }, 'internal error'));
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop);
  let previous: string | undefined;
  // A function of its own, so that no answer is held during the wait for the next event.
  const answer = async (rootValue: unknown): Promise<void> => {
    const outcome = await execute(service, context, { ...bound, rootValue });
    const digest = await perform(digestOf(outcome, context));
    if (digest !== previous) send(outcome);
    previous = digest;
  };
  try {
    while (!signal.aborted) {
      const event = await events.next();
      if (event.done) break;
      await answer(event.value);
      await socket.drained();
    }
  } finally {
    signal.removeEventListener('abort', stop);
    if (!signal.aborted) stop();
  }
}
