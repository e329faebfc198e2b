const KEPT_AT_EACH_END = 1000;

/** The message of an error or a warning, without the middle of a long value that it quotes. */
export function shortened(message: string): string {
  const omitted = message.length - 2 * KEPT_AT_EACH_END;
  if (omitted <= KEPT_AT_EACH_END) return message;
  return `${message.slice(0, KEPT_AT_EACH_END)}… (${omitted} characters left out) …${message.slice(-KEPT_AT_EACH_END)}`;
}
