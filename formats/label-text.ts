/** A city's labels as one text: parted by semicolons, or as a JSON list where that would be misread. */
export function labelsAsText(labels: readonly string[]): string {
  return labels.some((label) => label.includes(';')) || labels[0]?.startsWith('["')
    ? JSON.stringify(labels)
    : labels.join(';');
}

export function labelsFromText(text: string): string[] {
  try {
    const list: unknown = text.startsWith('["') ? JSON.parse(text) : undefined;
    if (Array.isArray(list) && list.every((label) => typeof label === 'string')) return list;
  } catch {
    // It is a label that only starts like a list.
  }
  return text.split(';').filter(Boolean);
}
