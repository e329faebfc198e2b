import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { serverOn } from '../support/databases.js';

const FORM = [
  '--x\r\nContent-Disposition: form-data; name="cities"; filename="c.csv"\r\n\r\nid\na\nb\r\n',
  '--x\r\nContent-Disposition: form-data; name="roads"; filename="r.csv"\r\n\r\nfrom,to\na,b\r\n--x--',
].join('');

async function sendForm(server, body, type = 'multipart/form-data; boundary=x') {
  const url = server.url.replace('graphql', 'import');
  const response = await fetch(url, { method: 'POST', headers: { 'content-type': type }, body });
  return [response.status, (await response.json()).errors?.[0].extensions.code];
}

test('a form that is cut anywhere is bad input, and imports nothing', async () => {
  const server = await serverOn(':memory:');
  for (let length = 0; length < FORM.length; length++)
    expect([length, ...(await sendForm(server, FORM.slice(0, length)))]).toEqual([length, 400, 'BAD_USER_INPUT']);
  expect(await sendForm(server, FORM)).toEqual([200, undefined]);
});

test.each([
  ['no boundary', FORM, 'multipart/form-data'],
  ['another boundary', FORM, 'multipart/form-data; boundary=y'],
  ['a part without headers', '--x\r\n\r\nfrom,to\r\n--x--'],
  ['broken headers', '--x\r\n\0: ;\r\n "\r\n\r\nfrom,to\r\n--x--'],
])('a form with %s is bad input', async (_name, body, type?) => {
  expect(await sendForm(await serverOn(':memory:'), body, type)).toEqual([400, 'BAD_USER_INPUT']);
});

function open(server, path, headers) {
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1').pause();
  socket.write(`POST ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\n${headers.join('\r\n')}\r\n\r\n`);
  return socket;
}

const BLOCK = ' '.repeat(2 ** 20);
const BLOCKS = 24;

test.each(
  [
    ['/graphql', 'application/json', ''],
    ['/import', 'text/csv', ''],
    ['/import', 'multipart/form-data; boundary=x', FORM.slice(0, 80)],
  ].flatMap((request) => ['a length', 'chunks'].map((framing) => [...request.slice(0, 2), framing, request[2]])),
)('a client that sends all before it reads gets its 413: %s as %s with %s', async (path, type, framing, start) => {
  const server = await serverOn(':memory:', { maxBodyMegabytes: 1, maxUploadMegabytes: 1 });
  const isChunked = framing === 'chunks';
  const length = isChunked ? 'transfer-encoding: chunked' : `content-length: ${start.length + BLOCKS * BLOCK.length}`;
  const socket = open(server, path, [`content-type: ${type}`, length]);
  const blocks = [start + BLOCK, ...Array(BLOCKS - 1).fill(BLOCK)];
  for (const block of isChunked ? [...blocks, ''] : blocks)
    if (!socket.write(isChunked ? `${block.length.toString(16)}\r\n${block}\r\n` : block)) await once(socket, 'drain');
  expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 413.*LIMIT_EXCEEDED/s);
});

test('a refused client that sends nothing more is answered and then dropped', async () => {
  const socket = open(await serverOn(':memory:'), '/import', ['content-length: 99999999999']);
  expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 413/);
});
