// Writes generated.ts, the typed form of routes.graphql, with GraphQL Code Generator.
import { readFileSync, writeFileSync } from 'node:fs';
import { codegen } from '@graphql-codegen/core';
import * as typedDocumentNode from '@graphql-codegen/typed-document-node';
import * as typescript from '@graphql-codegen/typescript';
import * as operations from '@graphql-codegen/typescript-operations';
import { parse } from 'graphql';

const read = (url) => parse(readFileSync(new URL(url), 'utf8'));
const pluginMap = { typescript, operations, typedDocumentNode };

const text = await codegen({
  filename: 'generated.ts',
  schema: read(import.meta.resolve('wayline/schema.graphql')),
  documents: [{ document: read(import.meta.resolve('./routes.graphql')) }],
  plugins: Object.keys(pluginMap).map((name) => ({ [name]: {} })),
  pluginMap,
  config: { useTypeImports: true, enumsAsTypes: true, onlyOperationTypes: true, defaultScalarType: 'unknown' },
});
writeFileSync(new URL('generated.ts', import.meta.url), text);
