import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lexicographicSortSchema, printSchema, validateSchema } from 'graphql';
import { auditServer } from 'graphql-http';
import { expect, test } from 'vitest';
import { buildSchema } from '../../resolvers/build-schema.js';
import { serverOn } from '../support/databases.js';
import { root } from '../support/environment.js';

test('schema/schema.graphql is current (npm run schema writes it)', () => {
  expect(validateSchema(buildSchema())).toEqual([]);
  expect(readFileSync(join(root, 'schema/schema.graphql'), 'utf8')).toBe(
    `${printSchema(lexicographicSortSchema(buildSchema()))}\n`,
  );
});

test('every type, field, argument and enum value has a description', () => {
  const partsOf = (part) => [
    ...Object.values(part.getFields?.() ?? {}),
    ...(part.getValues?.() ?? []),
    ...(part.args ?? []),
  ];
  const undescribed = (part, path) => [
    ...(part.description ? [] : [path]),
    ...partsOf(part).flatMap((inner) => undescribed(inner, `${path}.${inner.name}`)),
  ];
  const types = Object.values(buildSchema().getTypeMap()).filter(({ name }) => !name.startsWith('__'));
  expect(types.flatMap((type) => undescribed(type, type.name))).toEqual([]);
});

test('the GraphQL over HTTP audit finds no miss but those that docs/graphql.md explains', async () => {
  const results = await auditServer({ url: (await serverOn(':memory:')).url });
  const misses = results.filter(({ status }) => status !== 'ok');
  expect(misses.filter(({ name }) => name.startsWith('MUST'))).toEqual([]);
  const explained = readFileSync(join(root, 'docs/graphql.md'), 'utf8').match(/(?<=`)[0-9A-F]{4}(?=`)/g);
  expect(misses.map(({ id }) => id).sort()).toEqual(explained.sort());
});

test('a browser gets Apollo Sandbox at /graphql', async () => {
  const response = await fetch((await serverOn(':memory:')).url, { headers: { accept: 'text/html' } });
  expect([response.status, await response.text()]).toEqual([200, expect.stringContaining('embeddable-sandbox')]);
});
