import { execFileSync, spawnSync } from 'node:child_process';
import type { Position } from '../../engine/graphs.js';
import { scratchFolder } from '../processes.js';

/** Where Debian's package keeps its settings. */
const SETTINGS = '/usr/share/routino';
/** Even its shortest route favours some roads, unless all are liked equally. */
const NO_PREFERENCES = [
  ...['primary', 'secondary', 'tertiary', 'unclassified', 'residential', 'service'].map(
    (kind) => `--highway-${kind}=100`,
  ),
  ...['paved', 'multilane', 'footroute', 'bicycleroute'].map((property) => `--property-${property}=50`),
];

/** Routino, for cars only. It has no server, so each route is a process. */
export class Routino {
  private readonly folder = scratchFolder();

  static isInstalled(): boolean {
    return spawnSync('planetsplitter', ['--version']).error === undefined;
  }

  import(extract: string): void {
    execFileSync(
      'planetsplitter',
      [`--dir=${this.folder}`, `--tagging=${SETTINGS}/tagging-drive.xml`, '--loggable', extract],
      { stdio: 'ignore' },
    );
  }

  /** The length of the shortest route, or undefined if it finds none. */
  metres(from: Position, to: Position): number | undefined {
    const points = [from, to].flatMap(([longitude, latitude], i) => [
      `--lon${i + 1}=${longitude}`,
      `--lat${i + 1}=${latitude}`,
    ]);
    const settings = [
      `--dir=${this.folder}`,
      `--profiles=${SETTINGS}/profiles.xml`,
      `--translations=${SETTINGS}/translations.xml`,
    ];
    const question = ['--profile=motorcar', '--shortest', '--quiet', '--output-text-all', '--output-stdout'];
    const { status, stdout } = spawnSync('routino-router', [...settings, ...question, ...NO_PREFERENCES, ...points], {
      encoding: 'utf8',
    });
    // The seventh column is the distance so far, in kilometres.
    return status === 0 ? 1000 * Number(stdout.trimEnd().split('\n').at(-1)?.split('\t')[6]) : undefined;
  }
}
