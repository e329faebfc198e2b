import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { serverOn } from '../support/databases.js';

const TOKEN = 'a-token-of-some-length';
const soon = (read) => expect.poll(read, { timeout: 20_000 });

async function connect(server) {
  const socket = new WebSocket(server.url.replace('http', 'ws'), 'graphql-transport-ws');
  onTestFinished(() => socket.terminate());
  const received = [];
  socket.on('message', (text) => received.push(JSON.parse(text))).on('error', () => undefined);
  const closed = new Promise((resolve) => socket.on('close', (code, reason) => resolve([code, String(reason)])));
  await once(socket, 'open');
  return { socket, received, closed, send: (message) => socket.send(JSON.stringify(message)) };
}

test('a large message is refused before the connection is accepted, without waiting for its end', async () => {
  const client = await connect(await serverOn(':memory:', { readTokens: [TOKEN] }));
  client.socket.send(`{"type": "connection_init", "payload": {"a": "${'x'.repeat(70_000)}`, { fin: false });
  expect(await client.closed).toEqual([1009, expect.stringContaining('before the connection is acknowledged')]);
});

test('large messages may follow a good token at once, keep their order, and are limited as bodies are', async () => {
  const client = await connect(await serverOn(':memory:', { readTokens: [TOKEN] }));
  const query = 'query ($p: JSONObject) { table(query: "RETURN size($x)", parameters: $p) { rows } }';
  const payload = { query, variables: { p: { x: Array(200_000).fill(1) } } };
  client.send({ type: 'connection_init', payload: { authorization: `Bearer ${TOKEN}` } });
  client.send({ type: 'subscribe', id: 'ended', payload: { ...payload, query: 'subscription { paths { cost } }' } });
  client.send({ type: 'complete', id: 'ended' });
  client.send({ type: 'subscribe', id: 'kept', payload });
  await soon(() => client.received.filter(({ id }) => id === 'kept')).toMatchObject([
    { type: 'next', payload: { data: { table: { rows: [[200_000]] } } } },
    { type: 'complete' },
  ]);
  client.socket.send('['.repeat(100_000));
  expect(await client.closed).toEqual([1009, expect.stringContaining('LIMIT_EXCEEDED')]);
});

test('answers wait for a client that does not read', async () => {
  const server = await serverOn(':memory:');
  await server.data('mutation ($name: String) { insertCities(cities: {id: "a", name: $name}) { id } }', {
    name: 'x'.repeat(2e6),
  });
  const client = await connect(server);
  client.send({ type: 'connection_init' });
  await soon(() => client.received.length).toBe(1);
  client.socket.pause();
  const onRun = vi.spyOn(server.service, 'onRun');
  const payload = { query: '{ cities { nodes { name } } }' };
  for (let i = 0; i < 40; i++) client.send({ type: 'subscribe', id: `${i}`, payload });
  await soon(() => onRun.mock.calls.length).toBeGreaterThan(0);
  await sleep(1000);
  expect(onRun.mock.calls.length).toBeLessThan(30);
  client.socket.resume();
  await soon(() => client.received.filter(({ payload }) => payload?.data?.cities).length).toBe(40);
});
