import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { exportGraph } from '../../formats/export.js';
import { importFiles } from '../../formats/import.js';
import { Database } from '../../store/database.js';
import { scratchFolder } from './processes.js';

/** A graph as plain data, in the order of insertion. */
export function contentsOf(graph) {
  const [{ graphType }, ...items] = [...exportGraph(graph, 'jsonl')]
    .join('')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const of = (kind) => items.filter(({ type }) => type === kind).map(({ type, ...item }) => item);
  const [restrictions, [credit]] = [of('restriction'), of('credit')];
  return {
    graphType,
    cities: of('city'),
    roads: of('road'),
    ...(restrictions.length > 0 && { restrictions }),
    ...(credit && { credit: credit.text }),
  };
}

/** An empty database that imports texts and buffers. The files get no telling names. */
export async function importer() {
  const [database, engine, folder] = [await Database.open(':memory:'), new Engine(), scratchFolder()];
  onTestFinished(() => database.close());
  return {
    database,
    load(files, options = {}) {
      const sources = [files].flat().map((contents, i) => {
        writeFileSync(join(folder, `file${i + 1}`), contents);
        return { path: join(folder, `file${i + 1}`), name: `file${i + 1}` };
      });
      return importFiles(database, engine, sources, options);
    },
    contents: (graph = 'default') => contentsOf(database.catalog.require(graph)),
  };
}

export async function imported(files, options?) {
  const target = await importer();
  const report = await target.load(files, options);
  return { ...target.contents(report.graph), report };
}

export const endsOf = ({ roads }) => roads.map(({ from, to }) => `${from}>${to}`);

/** Each road as "from>to", and then its values of these properties. */
export const roadsOf = ({ roads }, ...names) =>
  roads.map(({ from, to, properties }) => [`${from}>${to}`, ...names.map((name) => properties[name] ?? '-')].join(' '));

export const notesOf = ({ report }) => [...report.files.flatMap(({ notes }) => notes), ...report.warnings].join('\n');
