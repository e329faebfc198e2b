import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { WaylineError, withCode } from '../../engine/model.js';
import type { RequestContext } from '../../resolvers/context.js';
import { publicError, shownError } from '../public-errors.js';
import type { Service } from '../service.js';
import { perform, type Work } from '../turns.js';
import { type PlannedField, rootFields, type Scope } from './planned-field.js';
import { ResponseText } from './response-text.js';

// graphql-js starts all fields at once, cannot pause, and builds the whole result before its size is known. Here
// fields run one after the other and go straight into the response's text. Resolvers give lists of scalars as they are to
// be sent, and the objects of an interface or a union are instances of classes that are named as their types.

/** After this many, an error that repeats an earlier one is left out. */
const MAX_REPEATED_ERRORS = 20;
const STEPS_PER_PAUSE = 512;
/** Reading a property is one step. */
const RESOLVER_STEPS = 32;
const SHORT_TEXT = 1024;
const NEEDS_ESCAPE = /[^ !#-[\]-\ud7ff]/;

export interface Outcome {
  /** JSON text; absent if the operation did not start. */
  readonly data?: readonly (string | Buffer)[];
  readonly errors: readonly GraphQLFormattedError[];
}

/** A field's error on its way up to a field that may be null. */
class Failure {
  constructor(
    readonly cause: unknown,
    readonly field: PlannedField | undefined,
    readonly path: readonly (string | number)[],
  ) {}
}

/** The text of a value that is short and cannot fail. */
function plainValue(field: PlannedField, value: unknown): string | undefined {
  if (typeof value === 'string')
    return value.length < SHORT_TEXT && !NEEDS_ESCAPE.test(value) ? `"${value}"` : undefined;
  if (typeof value === 'number') return field.acceptsNumber?.(value) ? `${value}` : undefined;
  return value === null && field.isNullable ? 'null' : undefined;
}

/** The text of an object whose fields are all properties with plain values. Long lists consist of these. */
function plainObject(fields: readonly PlannedField[], source: unknown): string | undefined {
  let text = '{';
  for (const field of fields) {
    const plain = plainValue(field, (source as Record<string, unknown>)[field.definition.name]);
    if (plain === undefined || text.length > SHORT_TEXT) return undefined;
    text += field.prefix + plain;
  }
  return `${text}}`;
}

class Execution {
  private readonly text: ResponseText;
  private readonly errors: GraphQLFormattedError[] = [];
  private readonly reported = new Set<string>();
  private readonly path: (string | number)[] = [];
  private steps = 0;

  constructor(
    private readonly service: Service,
    private readonly context: RequestContext,
  ) {
    this.text = new ResponseText(service.limits);
  }

  *run(scope: Scope): Work<Outcome> {
    const { text, context } = this;
    try {
      text.add('{');
      for (const [index, field] of rootFields(scope).entries()) {
        if (index > 0) yield;
        context.holdBytes(text.bytes);
        text.add(field.prefix);
        this.path[0] = field.key;
        const start = text.length;
        try {
          if (index > 0) context.checkClock();
          if (scope.operation.operation === 'mutation') yield* this.mutate(field);
          else yield* this.complete(field, this.resolve(field, scope.rootValue));
        } catch (error) {
          this.recover(error, field, start, 1);
        }
      }
    } catch (error) {
      text.finish('');
      this.report(error instanceof Failure ? error : new Failure(error, undefined, []));
      return { data: ['null'], errors: this.errors };
    }
    return { data: text.finish('}'), errors: this.errors };
  }

  /** The answer is written before the commit, so that a write whose answer is too large changes nothing. */
  private *mutate(field: PlannedField): Work<void> {
    const { text, context, path } = this;
    const start = text.length;
    let isWritten = false;
    let failure: unknown;
    context.beforeCommit(async (result) => {
      text.cutTo(start);
      [isWritten, failure, path.length] = [true, undefined, 1];
      try {
        await perform(this.complete(field, result), context.stopwatch);
        text.checkSize();
      } catch (error) {
        const cause = withCode(error instanceof Failure ? error.cause : error);
        if (cause instanceof WaylineError && ['LIMIT_EXCEEDED', 'TIMEOUT'].includes(cause.code)) throw cause;
        failure = error;
      }
    });
    const answer = this.resolve(field, undefined);
    const result = answer instanceof Promise ? yield answer : answer;
    if (failure !== undefined) throw failure;
    if (!isWritten) yield* this.complete(field, result);
  }

  private resolve(field: PlannedField, source: unknown): unknown {
    const { resolve, name } = field.definition;
    if (resolve !== undefined) {
      this.steps += RESOLVER_STEPS;
      return resolve(source, field.arguments, this.context, field.info);
    }
    const value = (source as Record<string, unknown>)[name];
    return typeof value === 'function' ? value() : value;
  }

  private *complete(field: PlannedField, answer: unknown): Work<void> {
    const { text, path } = this;
    const value = answer instanceof Promise ? yield this.timed(answer) : answer;
    if (value === null || value === undefined) {
      if (!field.isNullable) throw new TypeError(`${field.info.parentType}.${field.info.fieldName} is null.`);
      text.add('null');
    } else if (field.leafType !== undefined) {
      const start = text.length;
      if (field.isList) yield* text.addList(value as Iterable<unknown>);
      else yield* text.addJson(field.leafType.serialize(value));
      this.steps += (text.length - start) >> 5;
    } else if (field.hasNullableItems) {
      yield* this.completeNullableItems(field, value as Iterable<unknown>);
    } else if (field.isList) {
      const depth = path.length;
      let subfields: readonly PlannedField[] = [];
      let isFlat = false;
      let index = 0;
      text.add('[');
      for (const item of value as Iterable<unknown>) {
        const separator = index > 0 ? ',' : '';
        path[depth] = index++;
        const selected = field.subfieldsOf(item);
        if (selected !== subfields) {
          subfields = selected;
          isFlat = selected.every(({ leafType, isList, definition }) => leafType && !isList && !definition.resolve);
        }
        const plain = isFlat ? plainObject(subfields, item) : undefined;
        text.add(separator + (plain ?? ''));
        if (plain === undefined) yield* this.completeObject(subfields, item);
        else this.steps += 1 + subfields.length;
        if (this.steps >= STEPS_PER_PAUSE) yield* this.pause();
      }
      if (index > 0) path.pop();
      text.add(']');
    } else yield* this.completeObject(field.subfieldsOf(value), value);
  }

  /** An item may be an error, which then fails that item alone. */
  private *completeNullableItems(field: PlannedField, items: Iterable<unknown>): Work<void> {
    const { text, path } = this;
    let index = 0;
    text.add('[');
    for (const item of items) {
      if (index > 0) text.add(',');
      const [start, depth] = [text.length, path.push(index++)];
      try {
        if (item instanceof Error) throw item;
        if (item === null) text.add('null');
        else yield* this.completeObject(field.subfieldsOf(item), item);
      } catch (error) {
        this.recover(error, field, start, depth, true);
      }
      path.pop();
      if (++this.steps >= STEPS_PER_PAUSE) yield* this.pause();
    }
    text.add(']');
  }

  /** A root field may wait for others' sake, and times its own work. A nested one only works. */
  private timed(answer: Promise<unknown>): Promise<unknown> {
    if (this.path.length === 1) return answer;
    const { stopwatch } = this.context;
    stopwatch.start();
    return answer.finally(() => stopwatch.stop());
  }

  private *completeObject(fields: readonly PlannedField[], source: unknown): Work<void> {
    const { text, path } = this;
    text.add('{');
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i];
      text.add(field.prefix);
      const start = text.length;
      const depth = path.push(field.key);
      try {
        const value = this.resolve(field, source);
        const plain = plainValue(field, value);
        if (plain !== undefined) text.add(plain);
        else yield* this.complete(field, value);
      } catch (error) {
        this.recover(error, field, start, depth);
      }
      path.pop();
      if (++this.steps >= STEPS_PER_PAUSE) yield* this.pause();
    }
    text.add('}');
  }

  private *pause(): Work<void> {
    this.steps = 0;
    yield;
    this.context.checkClock();
  }

  /** Makes null of a field that failed, or passes the failure up. A response that is too large fails as a whole. */
  private recover(
    error: unknown,
    field: PlannedField,
    start: number,
    depth: number,
    isNullable = field.isNullable,
  ): void {
    const { text, path } = this;
    path.length = depth;
    const failure = error instanceof Failure ? error : new Failure(error, field, [...path]);
    if (!isNullable || text.refusal !== undefined) throw failure;
    text.cutTo(start);
    text.add('null');
    const shown = this.report(failure);
    if (shown) text.reserve(JSON.stringify(shown).length);
  }

  private report({ cause, field, path }: Failure): GraphQLFormattedError | undefined {
    const originalError = withCode(cause) as Error;
    const key = `${path[0]} ${originalError.message.slice(0, SHORT_TEXT)}`;
    if (this.errors.length >= MAX_REPEATED_ERRORS && this.reported.has(key)) return undefined;
    this.reported.add(key);
    const error = new GraphQLError(originalError.message, {
      nodes: field?.info.fieldNodes ?? null,
      path,
      originalError,
    });
    const shown = publicError(shownError(error), error, this.service.log);
    this.errors.push(shown);
    return shown;
  }
}

export function execute(service: Service, context: RequestContext, scope: Scope): Promise<Outcome> {
  return perform(new Execution(service, context).run(scope), context.stopwatch);
}
