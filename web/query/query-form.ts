import type { Api } from '../api.js';
import { element, Latest, messageOf, onSubmit } from '../dom.js';
import { Editor, type Problem } from './editor.js';
import type { SavedQuery } from './history.js';
import { compile, fieldAdvisedBy, problemOf, type Statement } from './requests.js';
import type { Summary } from './summary.js';
import { isDocument } from './values.js';
import { action, fold } from './widgets.js';

interface FormHost {
  graph(): string;
  summary(): Summary;
  onRun(): void;
}

const PAUSE_BEFORE_CHECK_MS = 500;

/** The text and its parameters, checked by the server whenever the typing pauses. */
export class QueryForm {
  readonly view: HTMLFormElement;
  readonly editor: Editor;
  /** For what belongs beside the Run button. */
  readonly tools = element('div', { className: 'query-row' });
  private readonly parameters = element('textarea', {
    id: 'query-parameters',
    rows: 3,
    spellcheck: false,
    ariaLabel: 'Parameters as JSON',
    placeholder: '{"from": "paris"} gives $from, or @from in AQL',
  });
  private readonly parametersFold = fold('query-parameters-fold', 'Parameters', this.parameters);
  private readonly problem = element('p', { id: 'query-problem', role: 'status' });
  private readonly button = element('button', { type: 'submit', id: 'query-run' }, 'Run');
  private readonly checking = new Latest();

  constructor(
    private readonly api: Api,
    private readonly host: FormHost,
  ) {
    const box = element('div');
    this.editor = new Editor(box, {
      names: () => ({ summary: host.summary(), parameters: this.parameterNames() }),
      onChange: () => this.checkSoon(),
      onRun: host.onRun,
    });
    const hint = 'GQL, Cypher or AQL. Ctrl+Enter runs, Ctrl+Space suggests.';
    this.tools.append(this.button);
    this.view = element('form', {}, element('p', { id: 'query-hint', className: 'query-note' }, hint), box);
    this.view.append(this.problem, this.parametersFold, this.tools);
    onSubmit(this.view, host.onRun);
    this.parameters.addEventListener('input', () => this.checkSoon());
    this.parameters.addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
      if (key === 'Enter' && (ctrlKey || metaKey)) host.onRun();
    });
  }

  get query(): SavedQuery {
    return { text: this.editor.text, parameters: this.parameters.value };
  }

  set query({ text, parameters }: SavedQuery) {
    this.parameters.value = parameters;
    this.parametersFold.open = parameters !== '';
    this.editor.text = text;
  }

  /** For a run, which then has the last word on errors. */
  takeStatement(): Statement {
    this.checking.next();
    this.showProblem(undefined);
    try {
      return this.statement();
    } catch (error) {
      this.parametersFold.open = true;
      throw error;
    }
  }

  showProblem(problem: Problem | undefined): void {
    this.editor.mark(problem);
    if (problem === undefined) return void this.problem.replaceChildren();
    const place = action(`Line ${problem.line}, column ${problem.column}`, () => this.editor.goTo(problem));
    this.problem.replaceChildren(place, `: ${problem.message}`);
  }

  showWhetherItWrites(writes: boolean): void {
    this.button.textContent = writes ? 'Run and write' : 'Run';
  }

  private statement(): Statement {
    return { graph: this.host.graph(), text: this.editor.text, parameters: parseParameters(this.parameters.value) };
  }

  private parameterNames(): string[] {
    try {
      return Object.keys(parseParameters(this.parameters.value));
    } catch {
      return [];
    }
  }

  private checkSoon(): void {
    const signal = this.checking.next();
    setTimeout(() => signal.aborted || void this.check(signal), PAUSE_BEFORE_CHECK_MS);
  }

  /** It keeps quiet about a text that is only unfinished, and leaves errors without a place to the run. */
  private async check(signal: AbortSignal): Promise<void> {
    let failure: unknown;
    try {
      if (this.editor.text.trim() !== '') await compile(this.api, this.statement(), signal);
    } catch (error) {
      failure = error;
    }
    if (signal.aborted) return;
    const advised = fieldAdvisedBy(failure);
    const problem = advised ? undefined : problemOf(failure);
    this.showProblem(problem && !this.editor.isAtEnd(problem) ? problem : undefined);
    this.showWhetherItWrites(advised === 'execute');
  }
}

function parseParameters(text: string): Statement['parameters'] {
  let value: unknown;
  try {
    value = JSON.parse(text.trim() || '{}');
  } catch (error) {
    throw new Error(`The parameters are not JSON: ${messageOf(error)}`);
  }
  if (isDocument(value)) return value;
  throw new Error('The parameters must be a JSON object, such as {"from": "paris"}.');
}
