import type { Api } from '../api.js';
import { hasCode } from '../api.js';
import { messageOf } from '../dom.js';
import { POINT_RADIUS, type Request, textOfArguments } from './request.js';

/** The API's own advice names its arguments. This names the page's controls. */
export async function whyNoRoute(api: Api, { arguments: given }: Request, signal: AbortSignal): Promise<string> {
  const query = `{ explain(${textOfArguments(given)}, limit: 1) { noPathReason note } }`;
  const { explain } = (await api.ask<{ explain: { noPathReason: string | null; note: string } }>(query, {}, signal))
    .data;
  const reasons: Record<string, string | false | undefined> = {
    DISCONNECTED: 'No roads join these places.',
    DIRECTION: 'The roads between these places lead the other way. Try "Roads go either way" under Options.',
    FILTER:
      given.avoid || given.avoidArea
        ? 'Every way passes something that you avoid, or a road without this cost.'
        : 'Every way has a road without this cost. Try another cost.',
    RESTRICTION: 'Every way takes a banned turn.',
    BOUND: given.budgets && 'Every way is over the budget. Raise it under Options.',
  };
  return reasons[explain.noPathReason ?? ''] || explain.note;
}

export function explainFailure(error: unknown): string {
  const message = messageOf(error);
  if (hasCode(error, 'NOT_FOUND') && message.includes('`radius`'))
    return `No open road lies within ${(POINT_RADIUS / 1000).toLocaleString('en')} km of one of the points. Move it nearer.`;
  // The excerpt's caret needs a fixed-width font, so the text is quoted instead.
  return message.replace(/\n\nLine \d+, column (\d+):\n(.*)[\s\S]*/, ' See column $1 of "$2".');
}
