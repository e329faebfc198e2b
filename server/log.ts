import type { Writable } from 'node:stream';
import { type DestinationStream, type Logger, pino } from 'pino';
import { messageOf } from '../engine/model.js';
import { codeOf } from '../store/connection.js';
import type { Settings } from './settings.js';

/** For a reader that has fallen behind. */
const MAX_WAITING_BYTES = 2 ** 20;

/** JSON lines that never hold up the server. What the stream cannot take is lost, and a later line says how much. */
export function createLog(level: Settings['logLevel'], stream: Writable = process.stderr): Logger {
  let lost = 0;
  const destination: DestinationStream = {
    write(line) {
      if (stream.writableLength > MAX_WAITING_BYTES) {
        lost++;
        return;
      }
      const count = lost;
      lost = 0;
      // A disk that filled up may have cut the last line short.
      const notice = count === 0 ? '' : `\n${lossNotice(count)}\n`;
      stream.write(notice + line, (error) => {
        if (error) lost += count + 1;
      });
    },
  };
  const formatters = { level: (name: string) => ({ level: name }) };
  // A driver's error can carry the connection's settings, so only these three parts of one are logged.
  const serializers = {
    err: (error: unknown) => ({
      message: messageOf(error),
      code: codeOf(error),
      stack: (error as Error | null)?.stack,
    }),
  };
  return pino({ level, formatters, serializers, timestamp: pino.stdTimeFunctions.isoTime }, destination);
}

function lossNotice(count: number): string {
  return JSON.stringify({ level: 'warn', time: new Date().toISOString(), count, msg: 'log lines lost' });
}
