import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import type { Baseline } from '../baseline.js';
import { brief, median, type Report } from '../measure.js';
import { projectFile, scratchFolder, startPostgres } from '../processes.js';

/** What a peer is asked. Each of `asked` is a source, a target and a count or bound; for a matrix, many of both. */
export interface Job {
  readonly question: 'cheapest' | 'shortest' | 'allShortest' | 'kCheapest' | 'withinHops' | 'matrix';
  readonly asked: readonly (readonly number[])[];
}

/** A peer prints "ready" once it has loaded the graph, and then one of these as a line for each question. */
export interface PeerAnswer {
  readonly milliseconds: number;
  readonly costs: number[];
}

/** Other programs on the same graph, each in a process of its own under a time cap. */
export class Peers {
  private constructor(
    private readonly commands: ReadonlyMap<string, readonly string[]>,
    private readonly capSeconds: number,
  ) {}

  static async find(baseline: Baseline, capSeconds: number): Promise<Peers> {
    const edges = join(scratchFolder(), 'edges.txt');
    await pipeline(baseline.edgeList(), createWriteStream(edges));
    const graph = [edges, String(baseline.size)];
    const node = [
      process.execPath,
      '--max-old-space-size=8192',
      projectFile('dist/bench/peers/node-peers.js'),
      ...graph,
    ];
    const commands = new Map([
      ['ngraph.path', [...node, 'ngraph']],
      ['graphology', [...node, 'graphology']],
    ]);
    const python = ['python3', '/usr/bin/python3'].find(
      (command) => spawnSync(command, ['-c', 'import igraph']).status === 0,
    );
    if (python) commands.set('igraph', [python, projectFile('bench/peers/igraph_peer.py'), ...graph]);
    const url = await startPostgres().catch(() => undefined);
    if (url && spawnSync(node[0], [...node.slice(1), url, 'load']).status === 0)
      commands.set('pgRouting', [...node, url]);
    return new Peers(commands, capSeconds);
  }

  /** Reports each peer's median beside Wayline's, and checks that its costs are the same. */
  async compare(
    names: readonly string[],
    title: string,
    job: Job,
    own: readonly PeerAnswer[],
    report: Report,
  ): Promise<void> {
    for (const name of names) {
      const command = this.commands.get(name);
      if (command === undefined) {
        console.log(`  ${name} is not installed`);
        continue;
      }
      const answers = await this.ask(command, job);
      for (const [index, { costs }] of answers.entries())
        assert.deepEqual(costs, own[index].costs, `${name} and Wayline differ`);
      const theirs =
        answers.length > 0 ? median(answers.map(({ milliseconds }) => milliseconds)) : 1000 * this.capSeconds;
      const ours = median(own.slice(0, Math.max(1, answers.length)).map(({ milliseconds }) => milliseconds));
      const basis =
        answers.length > 0
          ? `${answers.length} of ${job.asked.length} within the cap`
          : 'none within the cap, so at least that';
      report.add(`${title}: ${name}`, theirs, 'ms', `${brief(theirs / ours)} x Wayline's time (${basis})`);
    }
  }

  private async ask([program, ...args]: readonly string[], job: Job): Promise<PeerAnswer[]> {
    const child = spawn(program, [...args, JSON.stringify(job)], { stdio: ['ignore', 'pipe', 'inherit'] });
    const answers: PeerAnswer[] = [];
    let cap: NodeJS.Timeout | undefined;
    for await (const line of createInterface(child.stdout)) {
      if (line === 'ready') cap = setTimeout(() => child.kill('SIGKILL'), 1000 * this.capSeconds);
      else answers.push(JSON.parse(line) as PeerAnswer);
    }
    clearTimeout(cap);
    assert.ok(child.killed || answers.length === job.asked.length, `${program} failed`);
    return answers;
  }
}
