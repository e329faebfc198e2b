import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { brief, inD, median, type Report, timed } from './measure.js';
import { Server, scratchFolder } from './processes.js';
import { COST } from './road-queries.js';

const ROUNDS = 3;
const EXPLAIN = `query ($from: [ID!], $to: [ID!]) { explain(from: $from, to: $to, cost: "${COST}") { algorithm } }`;

interface Start {
  readonly milliseconds: number;
  readonly megabytes: number;
}

/** Starts on the prepared database take turns with starts on an empty one, which only has to listen. */
export async function measureRestart(
  database: string,
  flags: readonly string[],
  ends: { readonly from: string; readonly to: string },
  d: number,
  report: Report,
): Promise<void> {
  const start = async (location: string, untilReady?: (server: Server) => Promise<void>): Promise<Start> => {
    const [milliseconds, server] = await timed(async () => {
      const started = await Server.start(location, ...flags);
      await untilReady?.(started);
      return started;
    });
    const megabytes = server.residentMegabytes;
    await server.stop();
    return { milliseconds, megabytes };
  };
  const untilPrepared = async (server: Server): Promise<void> => {
    type Data = { explain: { algorithm: string } };
    while ((await server.data<Data>(EXPLAIN, ends)).explain.algorithm !== 'CONTRACTION_HIERARCHY') await sleep(50);
  };
  const emptyDatabase = join(scratchFolder(), 'empty.db');
  await start(emptyDatabase);
  const [empty, full]: Start[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    empty.push(await start(emptyDatabase));
    full.push(await start(database, untilPrepared));
  }
  const medians = (part: keyof Start): number[] =>
    [full, empty].map((starts) => median(starts.map((each) => each[part])));
  const [[time, emptyTime], [memory, emptyMemory]] = [medians('milliseconds'), medians('megabytes')];
  report.add('Restart, to the first route through the hierarchy', time, 'ms', inD(time, d));
  report.add("The same, beyond an empty server's start", time - emptyTime, 'ms', inD(time - emptyTime, d));
  report.add(
    "Resident memory after it, beyond an empty server's",
    memory - emptyMemory,
    'MB',
    `${brief(memory)} MB in all`,
  );
}
