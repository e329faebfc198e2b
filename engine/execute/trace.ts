import { Batch } from '../expression/vector.js';
import { describeOperator } from '../plan/describe.js';
import type { Operator, Plan, Stage, Statement } from '../plan/nodes.js';

type Step = Operator | NonNullable<Stage['barrier']>;

interface Tally {
  rows: number;
  /** In the operator itself, without those that it draws from. */
  milliseconds: number;
}

/** Counts each operator's rows and time while a plan runs. */
export class Trace {
  private readonly tallies = new Map<Step, Tally>();
  private current: Tally | undefined;
  private since = 0;

  constructor(private readonly plan: Plan) {}

  *watch<Item, Result>(step: Step, work: Generator<Item, Result, undefined>): Generator<Item, Result, undefined> {
    const tally = this.tallies.get(step) ?? { rows: 0, milliseconds: 0 };
    this.tallies.set(step, tally);
    try {
      for (;;) {
        const caller = this.switchTo(tally);
        let next: IteratorResult<Item, Result>;
        try {
          next = work.next();
        } finally {
          this.switchTo(caller);
        }
        if (next.done) {
          if (Array.isArray(next.value)) tally.rows += next.value.length;
          return next.value;
        }
        if (next.value !== undefined) tally.rows += next.value instanceof Batch ? next.value.count : 1;
        yield next.value;
      }
    } finally {
      work.return(undefined as Result);
    }
  }

  /** An indented tree, in which each operator takes the rows of the one below it. */
  toString(): string {
    const stepsOf = ({ operators, barrier }: Stage): Step[] => [...operators, ...(barrier ? [barrier] : [])];
    const textOf = ({ stages }: Statement): string => this.lines(stages.flatMap(stepsOf)).join('\n') || 'Nothing to do';
    const { statements, subqueries } = this.plan;
    return [
      ...statements.map(textOf),
      ...subqueries.map((each, index) => `Subquery ${index + 1}:\n${textOf(each)}`),
    ].join('\n\n');
  }

  private lines(steps: readonly Step[]): string[] {
    return steps.toReversed().flatMap((step, index) => {
      const { rows, milliseconds } = this.tallies.get(step) ?? { rows: 0, milliseconds: 0 };
      const figures =
        step.kind === 'use' ? '' : `  [${rows} row${rows === 1 ? '' : 's'}, ${milliseconds.toFixed(2)} ms]`;
      const indent = '  '.repeat(Math.min(index, MAX_INDENT));
      const inner = step.kind === 'optional' ? this.lines(step.operators).map((line) => `${indent}  | ${line}`) : [];
      return [indent + describeOperator(step) + figures, ...inner];
    });
  }

  private switchTo(tally: Tally | undefined): Tally | undefined {
    const [previous, now] = [this.current, performance.now()];
    if (previous !== undefined) previous.milliseconds += now - this.since;
    [this.current, this.since] = [tally, now];
    return previous;
  }
}

const MAX_INDENT = 40;
