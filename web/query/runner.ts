import type { Api } from '../api.js';
import { counted, messageOf } from '../dom.js';
import type { AnswerView } from './answer-view.js';
import {
  askRoutes,
  askTable,
  CHANGE_COUNTS,
  type Changes,
  execute,
  followRoutes,
  MAX_ROUTES,
  type Routes,
  type Statement,
} from './requests.js';

/** Sends a statement to one field of the API, and shows what comes back unless `signal` has ended it. */
export class Runner {
  constructor(
    private readonly api: Api,
    private readonly answer: AnswerView,
  ) {}

  /** The routes go on following the writes. */
  async paths(statement: Statement, signal: AbortSignal): Promise<void> {
    let shown = '';
    const show = ({ data: { paths }, warnings }: Routes, when: string, isUpdate: boolean): void => {
      if (JSON.stringify(paths) === shown) return;
      shown = JSON.stringify(paths);
      this.answer.showRoutes(paths.slice(0, MAX_ROUTES), isUpdate);
      const count = paths.length === 0 ? 'No route' : counted(paths.length, 'route');
      this.answer.say(`${paths.length > MAX_ROUTES ? `The first ${MAX_ROUTES} routes` : count}, ${when}.`, warnings);
    };
    const [routes, time] = await timed(askRoutes(this.api, statement, signal));
    if (signal.aborted) return;
    this.answer.begin(statement, 'paths');
    show(routes, time, false);
    followRoutes(this.api, statement, signal, (read) => {
      try {
        show(read(), `after a change at ${new Date().toLocaleTimeString()}`, true);
      } catch (error) {
        shown = '';
        this.answer.say(messageOf(error), [], true);
      }
    });
  }

  async table(statement: Statement, signal: AbortSignal): Promise<void> {
    const [{ data, warnings }, time] = await timed(askTable(this.api, statement, signal));
    if (signal.aborted) return;
    this.answer.begin(statement, 'table');
    this.answer.say(`${counted(data.table.rows.length, 'row')}, ${time}.`, warnings);
    await this.answer.showTable(data.table, signal);
  }

  async execute(statement: Statement, signal: AbortSignal): Promise<void> {
    const { data, warnings } = await execute(this.api, statement);
    if (signal.aborted) return;
    this.answer.begin(statement, 'execute');
    this.answer.say(describeChanges(data.execute), warnings);
    if (data.execute.table) await this.answer.showTable(data.execute.table, signal);
  }
}

async function timed<Result>(request: Promise<Result>): Promise<[Result, string]> {
  const start = performance.now();
  return [await request, `answered in ${(performance.now() - start).toFixed(0)} ms`];
}

function describeChanges(changes: Changes): string {
  const parts = CHANGE_COUNTS.filter((name) => changes[name] > 0).map((name) => {
    const [many, verb] = name.split(/(?=[A-Z])/);
    return `${counted(changes[name], many === 'cities' ? 'city' : many.slice(0, -1), many)} ${verb.toLowerCase()}`;
  });
  const rows = changes.table ? ` It returned ${counted(changes.table.rows.length, 'row')}.` : '';
  return `${parts.join(', ') || 'Done. No city or road changed'}.${rows}`;
}
