import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/environment.js';
import { run, scratchFolder, startServerProcess } from '../support/processes.js';

const PROGRAM = `import { serve, Wayline, WaylineError, type Route } from 'wayline';
const wayline: Wayline = await Wayline.open({ database: 'wayline.db' });
const routes: Route[] = await wayline.paths({ from: ['a'], to: ['b'], cost: 'distance' });
const failure: unknown = await wayline.paths({ query: 'MATCH' }).catch((error: unknown) => error);
await wayline.close();
await (await serve({ database: ':memory:', port: 0, logLevel: 'silent' })).close();
console.log(routes[0].cost, failure instanceof WaylineError && failure.code);
`;

// Installing needs the registry, and may compile SQLite, so only CI asks for it.
test.skipIf(!process.env.WAYLINE_TEST_PACKAGE)(
  'the tarball works outside the checkout',
  { timeout: 900_000 },
  async () => {
    const cwd = scratchFolder();
    const npm = async (args, folder = cwd) => {
      const result = await run('npm', args, { cwd: folder });
      expect(result).toMatchObject({ status: 0 });
      return result.stdout;
    };
    // From a copy, because packing builds, and the other tests are using dist/.
    const copy = scratchFolder();
    await run('cp', ['-R', 'dist', 'schema', 'package.json', 'README.md', 'LICENSE', copy]);
    await npm(['pkg', 'delete', 'scripts'], copy);
    const [{ filename }] = JSON.parse(await npm(['pack', '--json'], copy));
    writeFileSync(
      join(cwd, 'package.json'),
      JSON.stringify({ type: 'module', allowScripts: { 'better-sqlite3': true } }),
    );
    await npm(['install', '--no-audit', '--no-fund', '--prefer-offline', join(copy, filename)]);

    const command = join(cwd, 'node_modules/.bin/wayline');
    await run(command, ['import', '-'], { cwd, input: 'from,to,distance\na,b,7\n' });
    expect((await run(command, ['query', 'MATCH ()-[e]->() RETURN e.distance'], { cwd })).stdout).toContain('7');

    writeFileSync(join(cwd, 'main.ts'), PROGRAM);
    const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023', 'main.ts'];
    expect(await run(join(root, 'node_modules/.bin/tsc'), flags, { cwd })).toMatchObject({ status: 0, stdout: '' });
    expect((await run(process.execPath, ['main.js'], { cwd })).stdout).toBe('7 SYNTAX_ERROR\n');

    const server = await startServerProcess(join(cwd, 'demo.db'), ['--demo'], { command: [command] });
    expect(await server.data('mutation { prepare(cost: "distance") { cityCount } }')).toEqual({
      prepare: { cityCount: 30 },
    });
    const explanation = await server.data('{ explain(from: "paris", to: "rome", cost: "distance") { algorithm } }');
    expect(explanation).toEqual({ explain: { algorithm: 'CONTRACTION_HIERARCHY' } });
    for (const path of ['/', '/graphiql']) {
      const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(server.origin + path)).text());
      expect((await fetch(new URL(script, server.origin))).status).toBe(200);
    }
  },
);
