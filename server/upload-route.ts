import multipart from '@fastify/multipart';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { didYouMean, limitExceeded, messageOf, quote, WaylineError } from '../engine/model.js';
import { IMPORT_FLAGS, parseImportFlag } from '../formats/flags.js';
import type { Source } from '../formats/import.js';
import { Spool } from '../formats/input/spool.js';
import type { ImportOptions } from '../formats/options.js';
import { describeImport } from '../formats/report.js';
import { Turns } from '../store/turns.js';
import { requireWriter } from './access.js';
import type { Service } from './service.js';

const MAX_FILES = 16;
const DECOMPRESSION_ALLOWANCE = 4;

/** `POST /import`: one file as the body, or several as a form. The query string takes the command's flags. */
export async function addUploadRoute(app: FastifyInstance, service: Service): Promise<void> {
  const { access, limits } = service;
  const turns = new Turns();
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  await app.register(multipart, { limits: { fileSize: Infinity, files: MAX_FILES, fields: 0 } });

  app.post('/import', async (request, reply) => {
    // An answer may come before the body has been read, and the rest of it is of no use.
    reply.header('connection', 'close');
    access.checkOrigin(request.headers);
    requireWriter(access.authenticate(request.headers.authorization));
    const options = { ...optionsIn(request), maxMegabytes: DECOMPRESSION_ALLOWANCE * limits.maxUploadMegabytes };
    const checkSize = (bytes: number): void => {
      if (bytes <= limits.maxUploadMegabytes * 2 ** 20) return;
      throw limitExceeded(limits, 'maxUploadMegabytes', 'The upload is too large', 'Gzip it, or use wayline import');
    };
    checkSize(Number(request.headers['content-length'] ?? 0));
    const spool = new Spool();
    try {
      const sources = await receive(request, spool, checkSize);
      const { importFiles } = await import('../formats/import.js');
      // One at a time, so that their memory does not add up.
      const report = await turns.take('', () =>
        importFiles(service.database, service.engine, sources, options, { isUpload: true }),
      );
      const { version } = service.database.catalog;
      await service.afterCommit(version);
      return { ...report, version, text: describeImport(report) };
    } finally {
      await spool.clear();
    }
  });
}

async function receive(request: FastifyRequest, spool: Spool, checkSize: (bytes: number) => void): Promise<Source[]> {
  if (!request.isMultipart()) {
    const body = fromClient<Buffer>(request.raw.iterator({ destroyOnReturn: false }));
    return [{ path: await spool.save(body, checkSize), name: 'upload' }];
  }
  const sources: Source[] = [];
  let before = 0;
  for await (const { file, filename, fieldname } of fromClient(request.files())) {
    const path = await spool.save(fromClient<Buffer>(file), (bytes) => checkSize(before + bytes));
    before += file.bytesRead;
    sources.push({
      path,
      name: filename || fieldname,
      contents: fieldname === 'cities' || fieldname === 'roads' ? fieldname : undefined,
    });
  }
  if (sources.length === 0) throw new WaylineError('BAD_USER_INPUT', 'The form has no file.');
  return sources;
}

/** A failure to read is the client's fault, unlike one to write what was read. */
async function* fromClient<Item>(source: AsyncIterable<Item>): AsyncGenerator<Item> {
  try {
    yield* source;
  } catch (error) {
    // Some of the form parser's errors have a status of their own.
    if ((error as { statusCode?: number }).statusCode === 413) throw error;
    throw new WaylineError('BAD_USER_INPUT', `The upload is malformed or cut short (${messageOf(error)}).`);
  }
}

function optionsIn(request: FastifyRequest): ImportOptions {
  const options: Record<string, unknown> = {};
  for (const [written, text] of new URLSearchParams(request.url.split('?').slice(1).join('?'))) {
    const name = written.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    if (!Object.hasOwn(IMPORT_FLAGS, name)) {
      throw new WaylineError(
        'BAD_USER_INPUT',
        `There is no import option ${quote(written)}.${didYouMean(name, Object.keys(IMPORT_FLAGS))}`,
      );
    }
    options[name] = parseImportFlag(name as keyof typeof IMPORT_FLAGS, text, options[name]);
  }
  return options;
}
