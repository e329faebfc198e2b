import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import staticFiles from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { quote, WaylineError } from '../engine/model.js';
import type { Settings } from './settings.js';

/** Where tiles come from, as a content security policy says it. Empty for nowhere. */
export function tileSourceOf(template: string): string {
  if (template === '') return '';
  const [, scheme, subdomain, host] =
    /^(https?:\/\/)([\w-]*\{s\}[\w-]*\.)?([\w.-]+(?::\d+)?)[/?]/i.exec(template) ?? [];
  const names = [...template.matchAll(/\{(.*?)\}/g)].map(([, name]) => name.replace('-y', 'y'));
  if (
    host === undefined ||
    ![...'zxy'].every((name) => names.includes(name)) ||
    names.some((name) => !/^[zxysr]$/.test(name))
  ) {
    const wanted = 'an http or https address with {z}, {x} and {y}, such as https://tiles.example.org/{z}/{x}/{y}.png';
    throw new WaylineError('BAD_USER_INPUT', `--tile-url takes ${wanted}, not ${quote(template)}.`);
  }
  return `${scheme}${subdomain ? '*.' : ''}${host}`;
}

/** The explorer at `/`, and GraphiQL. They hold no data, so they need no token. */
export async function addPagesRoute(
  app: FastifyInstance,
  { tileUrl, tileCredit }: Settings,
  tileSource: string,
): Promise<void> {
  // The pages load nothing from elsewhere but tiles, and no other site may frame them.
  const images = `'self' data: ${tileSource}`.trim();
  const policy = `default-src 'self'; img-src ${images}; font-src 'self' data:; style-src 'self' 'unsafe-inline'; worker-src 'self' blob:; frame-ancestors 'none'`;
  app.addHook('onSend', async (_request, reply) => void reply.header('content-security-policy', policy));
  app.get('/explorer.json', () => ({ tileUrl: tileUrl || null, tileCredit: tileCredit || null }));
  await app.register(staticFiles, {
    root: `${dirname(createRequire(import.meta.url).resolve('#manifest'))}/dist/web`,
    wildcard: false,
  });
  app.get('/graphiql', (_request, reply) => reply.sendFile('graphiql.html'));
}
