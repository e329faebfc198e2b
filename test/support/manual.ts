/** Code blocks. A plain JSON block straight after one is its result. */
export const blocksOf = (markdown) =>
  [...markdown.matchAll(/^```(\w+) ?(\w*)\n([\s\S]*?)^```\n(?:```json\n([\s\S]*?)^```)?/gm)].map(
    ([, language, mark, text, result]) => ({ language, mark, text, result: result && JSON.parse(result) }),
  );
