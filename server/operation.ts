import type { GraphQLError, OperationDefinitionNode } from 'graphql';
import type { RequestContext } from '../resolvers/context.js';
import type { Fragments } from './document-limits.js';
import { publicError, shownError } from './public-errors.js';
import { coerceVariables, type Variables } from './request/variables.js';
import type { Outcome } from './response/execution.js';
import type { Scope } from './response/planned-field.js';
import type { Service } from './service.js';
import { perform } from './turns.js';

// What HTTP and WebSocket share before and after an execution.

/** An operation with its variables, or the errors in them. */
export async function bind(
  service: Service,
  fragments: Fragments,
  operation: OperationDefinitionNode,
  variables: Variables | null | undefined,
): Promise<Scope | Outcome> {
  const { schema } = service;
  const { coerced, errors = [] } = await perform(
    coerceVariables(schema, operation.variableDefinitions ?? [], variables ?? {}),
  );
  return coerced
    ? { schema, fragments, operation, variableValues: coerced, rootValue: undefined }
    : refused(service, errors);
}

export function refused({ log }: Service, errors: readonly GraphQLError[]): Outcome {
  return { errors: errors.map((error) => publicError(shownError(error), error, log)) };
}

/** Waits for the version that `extensions` or else `header` asks for. */
export function reachVersion(service: Service, extensions: unknown, header?: unknown): Promise<void> | undefined {
  const asked = (extensions as { readonly minVersion?: unknown } | null | undefined)?.minVersion ?? header;
  // Printing a list or an object for the error's sake could take long.
  if (typeof asked !== 'object' || asked === null) return service.reachVersion(asked);
  return service.reachVersion(Array.isArray(asked) ? '[…]' : '{…}');
}

/** The response's JSON text between `before` and `after`. A small one is a single string. */
export function responsePieces(
  { data, errors }: Outcome,
  { catalog: { version }, warnings }: RequestContext,
  before: string,
  after: string,
): readonly (string | Buffer)[] {
  const head = `${before}{${errors.length > 0 ? `"errors":${JSON.stringify(errors)},` : ''}`;
  const tail = `"extensions":${JSON.stringify(warnings.length === 0 ? { version } : { version, warnings })}}${after}`;
  if (data === undefined) return [head + tail];
  return data.length === 1 ? [`${head}"data":${data[0]},${tail}`] : [`${head}"data":`, ...data, `,${tail}`];
}
