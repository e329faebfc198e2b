import { writeFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serverOn } from '../support/databases.js';
import { scratchFolder, startServerProcess, wayline } from '../support/processes.js';

const [READ, WRITE] = ['reader-0123456789abcdef', 'writer-0123456789abcdef'];
const TOKENS = { readTokens: [READ], writeTokens: [WRITE], demo: true };
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const WRITING = 'mutation { createGraph(name: "g") { name } }';
const LIVE = 'subscription { paths(from: "rome", to: "milan") { length } }';

const statusWith = (url, headers) =>
  new Promise((resolve) => http.get(url, { headers }, (response) => resolve(response.resume().statusCode)));

test('tokens decide who may read and who may write', async () => {
  const server = await serverOn(':memory:', TOKENS);
  for (const options of [{}, bearer(`${READ}x`), bearer(READ.slice(0, -1)), { headers: { authorization: READ } }]) {
    expect(await server.send('{ __typename }', {}, options)).toMatchObject({
      status: 401,
      errors: [{ extensions: { code: 'UNAUTHENTICATED' } }],
    });
  }
  expect(await statusWith(`${server.url}?query={__typename}`, { 'apollo-require-preflight': '1' })).toBe(401);
  expect(await server.code('{ __typename }', {}, bearer(READ))).toBeUndefined();
  expect(await server.send(WRITING, {}, bearer(READ))).toMatchObject({
    status: 403,
    errors: [{ extensions: { code: 'FORBIDDEN' } }],
  });
  expect(await server.code(WRITING, {}, bearer(WRITE))).toBeUndefined();
  const upload = async (options) =>
    (await fetch(`${server.origin}/import?graph=up`, { method: 'POST', body: 'from,to\na,b\n', ...options })).status;
  expect([await upload({}), await upload(bearer(READ)), await upload(bearer(WRITE))]).toEqual([401, 403, 200]);
  const statuses = await Promise.all(
    ['/healthz', '/readyz', '/', '/metrics'].map((path) => statusWith(server.origin + path, {})),
  );
  expect([...statuses, await statusWith(`${server.origin}/metrics`, bearer(READ).headers)]).toEqual([
    200, 200, 200, 401, 200,
  ]);
});

test('tokens and origins apply over WebSocket too', async () => {
  const server = await serverOn(':memory:', TOKENS);
  const connectionParams = bearer(READ).headers;
  const [anonymous, foreign] = [
    server.subscribe(LIVE),
    server.subscribe(LIVE, { connectionParams, origin: 'https://elsewhere.example' }),
  ];
  const [reader, writer] = [
    server.subscribe(LIVE, { connectionParams, origin: server.origin }),
    server.subscribe(WRITING, { connectionParams }),
  ];
  await expect.poll(() => anonymous.failure?.code).toBe(4403);
  await expect.poll(() => foreign.failure?.message).toContain('403');
  await expect.poll(() => writer.failure?.[0].extensions.code).toBe('FORBIDDEN');
  await expect.poll(() => reader.answers[0]?.data).toEqual({ paths: [{ length: 1 }] });
});

test('browsers may call from Apollo Studio and localhost, or from the listed origins', async () => {
  const preflight = async (server, origin) => {
    const headers = {
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'content-type,authorization',
      'access-control-request-private-network': 'true',
    };
    const response = await fetch(server.url, { method: 'OPTIONS', headers });
    return ['origin', 'private-network', 'headers'].map((name) => response.headers.get(`access-control-allow-${name}`));
  };
  const [open, listed] = [
    await serverOn(':memory:'),
    await serverOn(':memory:', { allowedOrigins: ['https://app.example'] }),
  ];
  for (const [server, origin] of [
    [open, 'https://studio.apollographql.com'],
    [open, 'http://localhost:5173'],
    [listed, 'https://app.example'],
  ]) {
    expect(await preflight(server, origin)).toEqual([origin, 'true', 'content-type,authorization']);
  }
  for (const [server, origin] of [
    [open, 'https://localhost.evil.example'],
    [open, 'null'],
    [listed, 'http://localhost:5173'],
  ]) {
    expect(await preflight(server, origin)).toEqual([null, null, null]);
  }
});

test('requests that a foreign page could send without asking are refused', async () => {
  const server = await serverOn(':memory:', { allowedHosts: ['routes.example'] });
  const simple = { method: 'POST', headers: { origin: 'https://elsewhere.example', 'content-type': 'text/plain' } };
  expect((await fetch(server.url, { ...simple, body: JSON.stringify({ query: WRITING }) })).status).toBe(400);
  expect((await fetch(`${server.origin}/import`, { ...simple, body: 'from,to\na,b\n' })).status).toBe(403);
  const withHost = (host) => statusWith(`${server.url}?query={__typename}`, { host, 'apollo-require-preflight': '1' });
  expect(
    await Promise.all(
      ['rebound.example', 'localhost.example:80', 'localhost:80', '[::1]:80', 'routes.example'].map(withHost),
    ),
  ).toEqual([403, 403, 200, 200, 200]);
  expect(await server.data('{ graphs { name cityCount } }')).toEqual({ graphs: [{ name: 'default', cityCount: 0 }] });
});

test.each([
  [['--host', '0.0.0.0'], {}, '--allow-anonymous'],
  [['--host', '0.0.0.0'], { WAYLINE_ALLOW_ANONYMOUS: 'false' }, '--allow-anonymous'],
  [[], { WAYLINE_WRITE_TOKENS: 'short' }, 'at least 16'],
  [[], { WAYLINE_TIMEOUT_MS: 'soon' }, 'WAYLINE_TIMEOUT_MS'],
  [['--port', '70000'], {}, '0 to 65535'],
  [['--allowed-origins', 'app.example'], {}, 'app.example'],
  [['--token-file', 'no-such-file'], {}, 'cannot be read'],
  [['--workers', '2'], {}, ':memory:'],
])('serve %j with %j does not start', async (flags, env, cause) => {
  const { status, stderr } = await wayline(['serve', '--database', ':memory:', '--port', '0', ...flags], { env });
  expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
});

test('tokens come from a file and the environment, and the JSON log shows slow queries but no secret', async () => {
  const file = join(scratchFolder(), 'tokens');
  writeFileSync(file, `# ours\r\nread ${READ}\r\n`);
  const server = await startServerProcess(':memory:', ['--token-file', file, '--slow-query-ms', '0'], {
    env: { WAYLINE_WRITE_TOKENS: WRITE },
  });
  expect([await server.code(WRITING, {}, bearer(READ)), await server.code(WRITING, {}, bearer(WRITE))]).toEqual([
    'FORBIDDEN',
    undefined,
  ]);
  await server.data('{ table(query: "RETURN $p", parameters: {p: "private"}) { rows } }', {}, bearer(READ));
  await server.stop('SIGTERM');
  const entries = server.output
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
  expect(entries.at(-1)).toMatchObject({
    level: 'warn',
    msg: 'slow query',
    field: 'table',
    arguments: expect.stringContaining('RETURN $p'),
  });
  expect(server.output).not.toMatch(/0123456789|private/);
});

test('an unforeseen error reaches the client without its details', async () => {
  const server = await serverOn(':memory:');
  server.service.engine.table = () => {
    throw new Error('select secret from somewhere');
  };
  const response = await server.send('{ table(query: "RETURN 1") { rows } }');
  expect(response.errors[0].extensions).toEqual({ code: 'INTERNAL_SERVER_ERROR' });
  expect(JSON.stringify(response)).not.toMatch(/secret|\.ts/);
});
