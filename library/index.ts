import type { RunningServer } from '../server/server.js';
import type { Settings } from '../server/settings.js';

export { type ErrorCode, type Warning, WaylineError } from '../engine/model.js';
export type { RunningServer } from '../server/server.js';
export type { Route } from './route.js';
export { Wayline, type WaylineOptions } from './wayline.js';

/** The flags of `wayline serve` in camel case, with `readTokens` and `writeTokens` as lists. */
export type ServerOptions = Partial<Settings>;

/** Starts the whole service in this process. */
export async function serve(options: ServerOptions = {}): Promise<RunningServer> {
  const { url, close } = await (await import('../server/server.js')).startServer(options);
  return { url, close };
}
