import { readFileSync } from 'node:fs';

const read = (name) => JSON.parse(readFileSync(new URL(`../cases/${name}.json`, import.meta.url), 'utf8'));

/** The graph that every case starts from. */
export const caseGraph = read('graph');

/**
 * A case asks by `query`, `args`, `table` or `execute`. It expects any of `routes`, `ordered` (routes in order),
 * `costs`, `count`, `columns`, `rows` and `changes`, or an `error` code with a part of its `message` and its place,
 * `at`. It must give the `warning` that it names, and no other.
 */
export const cases = Object.fromEntries(['gql', 'cypher', 'aql', 'arguments'].map((name) => [name, read(name)]));
