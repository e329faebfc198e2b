import { createHash } from 'node:crypto';
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { expect, test } from 'vitest';
import { PersistedQueries } from '../../server/persisted-queries.js';
import { serverOn } from '../support/databases.js';

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const naming = (text) => ({ extensions: { persistedQuery: { version: 1, sha256Hash: sha256(text) } } });

test('Apollo Client sends its text once, and then only the hash, by GET', async () => {
  const { url: uri } = await serverOn(':memory:', { demo: true });
  const sent = [];
  const watched = (url, request) => {
    sent.push(`${request.method} ${`${url}${request.body}`.includes('paris') ? 'text' : 'hash'}`);
    return fetch(url, request);
  };
  const http = new HttpLink({ uri, fetch: watched, headers: { 'apollo-require-preflight': 'true' } });
  const link = new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(http);
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  for (const _ of [1, 2]) {
    const { data } = await client.query({ query: gql`{ city(id: "paris") { name } }`, fetchPolicy: 'no-cache' });
    expect(data.city.name).toBe('Paris');
  }
  expect(sent).toEqual(['GET hash', 'POST text', 'GET hash']);
});

test('a hash must be that of its text, and gives no more rights than the text', async () => {
  const [reader, writer] = ['r'.repeat(20), 'w'.repeat(20)];
  const server = await serverOn(
    ':memory:',
    { readTokens: [reader], writeTokens: [writer] },
    { authorization: `Bearer ${reader}` },
  );
  const write = 'mutation { insertCities(cities: [{}]) { id } }';
  const asWriter = { ...naming(write), headers: { authorization: `Bearer ${writer}` } };
  expect(await server.code(undefined, {}, asWriter)).toBe('PERSISTED_QUERY_NOT_FOUND');
  expect(await server.send('{ __typename }', {}, asWriter)).toMatchObject({
    status: 400,
    errors: [{ extensions: { code: 'BAD_USER_INPUT' } }],
  });
  await server.data(write, {}, asWriter);
  await server.data(undefined, {}, asWriter);
  expect(await server.code(undefined, {}, naming(write))).toBe('FORBIDDEN');
  expect(await server.data('{ graph { cityCount } }')).toEqual({ graph: { cityCount: 2 } });
});

test('the cache drops its oldest texts, and takes no very long one', async () => {
  const cache = new PersistedQueries();
  for (let index = 0; index < 200; index++) await cache.set(`${index}`, 'x'.repeat(100_000));
  await cache.set('long', 'x'.repeat(200_000));
  const isKept = async (key) => (await cache.get(key)) !== undefined;
  expect(await Promise.all(['0', '199', 'long'].map(isKept))).toEqual([false, true, false]);
});
