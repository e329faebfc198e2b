import './query.css';
import type { Api } from '../api.js';
import { element, Latest, messageOf } from '../dom.js';
import type { BaseMap, MapClick } from '../map/base-map.js';
import { AnswerView } from './answer-view.js';
import { examplesFor } from './examples.js';
import { History, type SavedQuery } from './history.js';
import { QueryForm } from './query-form.js';
import { readingOf } from './reading.js';
import { fieldAdvisedBy, problemOf, type ResultKind, type Statement } from './requests.js';
import { Runner } from './runner.js';
import { askSummary, NO_SUMMARY, summaryView } from './summary.js';
import { action, fold, note } from './widgets.js';

/** What the URL keeps. `result` only settles whether a text that can give either gives routes or a table. */
export interface QueryState {
  text: string;
  result: string;
  parameters: string;
}

interface QueryHost {
  onState(state: QueryState): void;
  onWritten(): Promise<void>;
}

/** The explorer's Query tab. */
export class QueryPanel {
  private readonly view: HTMLElement;
  private readonly form: QueryForm;
  private readonly answer: AnswerView;
  private readonly runner: Runner;
  private readonly history = new History((query) => this.take(query));
  private readonly otherKind = action('', () => void this.run(false, this.kind === 'paths' ? 'table' : 'paths'));
  private readonly names = element('div');
  private readonly examples = element('ul', { className: 'query-list' });
  private readonly running = new Latest();
  private readonly describing = new Latest();
  private graph = 'default';
  private summary = NO_SUMMARY;
  private kind: ResultKind | undefined;
  /** The query that the host last heard of. */
  private reported = '';
  private isWriting = false;

  constructor(
    private readonly api: Api,
    map: BaseMap,
    container: HTMLElement,
    private readonly host: QueryHost,
  ) {
    const graph = (): string => this.graph;
    this.form = new QueryForm(api, { graph, summary: () => this.summary, onRun: () => void this.run(true) });
    this.form.tools.append(Object.assign(this.otherKind, { hidden: true }));
    this.answer = new AnswerView(api, map, graph);
    this.runner = new Runner(api, this.answer);
    const names = fold('query-summary', 'Labels and properties', this.names);
    names.addEventListener('toggle', () => names.open && void this.describeGraph());
    this.view = element(
      'div',
      { className: 'query-panel', hidden: true },
      this.form.view,
      this.answer.view,
      Object.assign(fold('query-examples', 'Examples', this.examples), { open: true }),
      names,
      fold('query-history', 'History', this.history.view),
      this.answer.inspector.view,
    );
    container.append(this.view);
  }

  async setGraph(name: string): Promise<void> {
    const isAnother = name !== this.graph;
    this.graph = name;
    if (this.view.hidden) return;
    if (isAnother) void this.run(false, this.kind);
    await this.describeGraph();
  }

  /** Without a state it takes up the query that it had. */
  activate(state?: QueryState): void {
    this.view.hidden = false;
    if (state) this.form.query = state;
    void this.run(false, state ? state.result || 'paths' : this.kind);
    void this.describeGraph();
  }

  deactivate(): void {
    // What was typed and has not run is kept too.
    const { query } = this.form;
    if (!this.view.hidden && JSON.stringify(query) !== this.reported)
      this.setKind(query, readingOf(query.text).givesRoutes ? 'paths' : 'table');
    this.view.hidden = true;
    this.running.next();
    this.answer.clear();
  }

  click(click: MapClick): void {
    this.answer.click(click);
  }

  private take(query: SavedQuery): void {
    this.form.query = query;
    this.form.view.scrollIntoView({ block: 'nearest' });
    void this.run(false).then(() => this.answer.reveal());
  }

  /** A statement that writes runs only when the user has `submitted` it. */
  private async run(submitted: boolean, wanted?: string): Promise<void> {
    if (this.isWriting && submitted) return;
    const signal = this.running.next();
    const { query } = this.form;
    const { givesRoutes, hasRoutes } = readingOf(query.text);
    const isRoutes = wanted === 'paths' ? hasRoutes : wanted !== 'table' && givesRoutes;
    this.otherKind.hidden = true;
    try {
      this.setKind(query, isRoutes ? 'paths' : 'table');
      const statement = this.form.takeStatement();
      if (query.text.trim() === '')
        return this.sayOnly('Write a query or choose an example, or click a city or road on the map.');
      this.answer.say('Running…');
      const advised = await this.read(statement, isRoutes ? 'paths' : 'table', signal);
      if (signal.aborted) return;
      if (advised) this.setKind(query, advised);
      if (advised === 'execute' && !submitted)
        return this.sayOnly('This changes the graph. Nothing is written until you run it.');
      if (advised === 'execute') await this.write(statement, signal);
      else if (advised) await this.runner.table(statement, signal);
      if (submitted) this.history.add(query);
      if (signal.aborted) return;
      this.otherKind.textContent = isRoutes ? 'Show as a table' : 'Show as routes';
      this.otherKind.hidden = advised !== undefined || !hasRoutes || !/\bRETURN\b/i.test(query.text);
      if (submitted) this.answer.reveal();
    } catch (error) {
      if (!signal.aborted) this.fail(error);
    }
  }

  /** Reading is always tried first, because the server refuses a write there and says so. Gives the field it advises. */
  private async read(
    statement: Statement,
    kind: 'paths' | 'table',
    signal: AbortSignal,
  ): Promise<ResultKind | undefined> {
    try {
      await this.runner[kind](statement, signal);
      return undefined;
    } catch (error) {
      const advised = fieldAdvisedBy(error);
      if (advised === undefined) throw error;
      return advised;
    }
  }

  private async write(statement: Statement, signal: AbortSignal): Promise<void> {
    this.isWriting = true;
    try {
      await this.runner.execute(statement, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
      this.answer.say(`The write before this query failed. ${messageOf(error)}`, [], true);
    } finally {
      this.isWriting = false;
    }
    await Promise.all([this.host.onWritten(), this.describeGraph()]);
  }

  private setKind(query: SavedQuery, kind: ResultKind): void {
    [this.kind, this.reported] = [kind, JSON.stringify(query)];
    this.form.showWhetherItWrites(kind === 'execute');
    this.host.onState({ ...query, result: kind });
  }

  private sayOnly(message: string, isFailure = false): void {
    this.answer.clear();
    this.answer.say(message, [], isFailure);
  }

  private fail(error: unknown): void {
    const problem = problemOf(error);
    this.sayOnly(problem ? '' : messageOf(error), true);
    this.form.showProblem(problem);
  }

  private async describeGraph(): Promise<void> {
    const signal = this.describing.next();
    try {
      const summary = await askSummary(this.api, this.graph, signal);
      if (signal.aborted) return;
      this.summary = summary;
      this.names.replaceChildren(...summaryView(summary, (text) => this.form.editor.insert(text)));
      const examples = await examplesFor(this.api, this.graph, summary, signal);
      if (signal.aborted) return;
      this.examples.replaceChildren(
        ...examples.map((each) =>
          element(
            'li',
            {},
            action(each.title, () => this.take(each)),
          ),
        ),
      );
    } catch (error) {
      if (!signal.aborted) this.examples.replaceChildren(element('li', {}, note(messageOf(error))));
    }
  }
}
