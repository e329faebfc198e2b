/** What an import leaves out of a map, in the order of the report. */
const REASONS = {
  wayKind: 'ways of a kind that the profile does not use',
  wayAccess: 'ways that their access tags close',
  wayReversible: 'ways whose direction changes with the time',
  wayOutside: 'ways without two neighbouring nodes in the file',
  wayRepeated: 'second copies of ways',
  wayPart: 'parts of ways whose nodes are not in the file',
  barrier: 'passages through closed barriers',
  condition: 'conditional tags of ways and barriers, whose plain tags were used',
  speed: "speed limits and ferry durations that give no number, for which the profile's speed was used",
  longText: 'names and refs of more than 1,000 characters',
  turnConditional: 'conditional turn restrictions',
  turnOthers: 'turn restrictions for other traffic',
  turnKind: 'turn restrictions that are neither no_* nor only_*',
  turnMembers: 'turn restrictions without a proper from, via and to',
  turnLarge: 'turn restrictions with more than 64 members or 10,000 junctions',
  turnOutside: 'turn restrictions with a way that is not in the file or not open',
  turnApart: 'turn restrictions whose ways do not meet, or cannot be travelled in that order',
  turnAmbiguous: 'turn restrictions that could mean several turns',
  placeArea: 'places that are drawn as areas',
  placeRemote: 'places without a free junction within 5 km',
} as const;

export type Reason = keyof typeof REASONS;

export class Omissions {
  private readonly counts = new Map<string, number>();

  add(reason: Reason): void {
    this.counts.set(reason, (this.counts.get(reason) ?? 0) + 1);
  }

  has(reason: Reason): boolean {
    return this.counts.has(reason);
  }

  describe(): string[] {
    return Object.entries(REASONS).flatMap(([reason, text]) => {
      const count = this.counts.get(reason);
      return count === undefined ? [] : [`Left out ${text}: ${count.toLocaleString('en')}.`];
    });
  }
}
