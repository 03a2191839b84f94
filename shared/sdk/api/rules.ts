/** From the worst down. */
export const LEVELS = ["wire", "source", "unknown", "added", "other"] as const;

/**
 * `wire`: a client that worked can now fail. `source`: code written against an SDK may not compile. `unknown`: no rule
 * judges it. `added`: something new can be used. `other`: anything else.
 */
export type Level = (typeof LEVELS)[number];

export const isBreaking = ({ level }: { readonly level: Level }): boolean => level === "wire" || level === "source";

export interface ApiChange {
  readonly level: Level;
  readonly rule: string;
  readonly message: string;
  /** Each is a method and a path. */
  readonly operations: readonly string[];
  /** The place in the new description, or for something that went, in the old one. */
  readonly path: string;
  readonly line: number;
  readonly side: "old" | "new";
}

/** `remark` is added to the message when a client receives the thing. */
type Verdicts = readonly [whenSent: Level, whenReceived: Level, remark?: string];

const STRICT = "A strict client can fail on it.";
const WIDER = "A client may rely on the old limit.";

/** A request must accept all that it did, and a response must promise all that it did. */
export const RULES = {
  "operation-removed": ["wire", "wire"],
  "operation-added": ["added", "added"],
  "operation-id-changed": ["source", "source"],
  "operation-id-added": ["other", "other"],
  "credentials-refused": ["wire", "wire"],
  "credentials-accepted": ["added", "added"],
  "address-removed": ["unknown", "unknown"],
  "address-added": ["other", "other"],
  "success-status-removed": ["wire", "wire"],
  "error-status-removed": ["other", "other"],
  "status-added": ["other", "other"],
  "media-type-removed": ["wire", "wire"],
  "media-type-added": ["added", "added"],
  "style-changed": ["wire", "wire"],
  "parameter-renamed": ["other", "other"],

  // A member is a parameter, a body, a property or a header.
  "required-added": ["wire", "added"],
  "optional-added": ["added", "added"],
  "required-removed": ["source", "wire"],
  "optional-removed": ["source", "source"],
  "became-required": ["wire", "other"],
  "became-optional": ["other", "wire"],
  "property-refused": ["wire", "source"],
  "access-changed": ["other", "other"],
  "other-properties-refused": ["wire", "other"],
  "other-properties-allowed": ["other", "other"],

  "type-changed": ["wire", "wire"],
  "type-narrowed": ["wire", "other"],
  "type-widened": ["other", "wire"],
  "format-changed": ["wire", "wire"],
  "format-narrowed": ["wire", "other"],
  "format-widened": ["other", "wire"],
  "format-added": ["wire", "other"],
  "format-removed": ["other", "other", WIDER],
  "format-restated": ["other", "other"],
  "null-refused": ["wire", "other"],
  "null-allowed": ["other", "wire"],
  "value-removed": ["wire", "source"],
  "value-added": ["added", "added", STRICT],
  "constant-changed": ["wire", "wire"],
  "enum-added": ["wire", "other"],
  "enum-removed": ["other", "other", STRICT],
  "member-removed": ["wire", "source"],
  "member-added": ["added", "added", STRICT],
  "limit-tightened": ["wire", "other"],
  "limit-loosened": ["other", "other", WIDER],
  "pattern-added": ["wire", "other"],
  "pattern-removed": ["other", "other", WIDER],
  "default-added": ["other", "other"],
  "default-changed": ["unknown", "other"],
  "union-changed": ["unknown", "other"],
  "mapping-added": ["other", "other"],
  "mapping-removed": ["wire", "source"],

  "schema-removed": ["source", "source"],
  "schema-added": ["added", "added"],
  deprecated: ["other", "other"],
  "not-judged": ["unknown", "unknown"],
} as const satisfies Record<string, Verdicts>;

export type Rule = keyof typeof RULES;

/**
 * Which way a value goes, as the client sees it. `unjudged` is below a keyword such as `not`, where the direction of a
 * rule cannot be told. `unused` is a schema of no operation, which only an SDK's users can meet.
 */
export type Direction = "sent" | "received" | "unjudged" | "unused";

export function judge(rule: Rule, direction: Direction): { level: Level; remark?: string } {
  const [whenSent, whenReceived, remark]: Verdicts = RULES[rule];
  if (direction === "sent") return { level: whenSent };
  if (direction === "received") return { level: whenReceived, remark };
  if (direction === "unjudged") return { level: rule === "deprecated" ? "other" : "unknown" };
  const isAnyBreaking = isBreaking({ level: whenSent }) || isBreaking({ level: whenReceived });
  if (isAnyBreaking) return { level: "source" };
  return { level: whenSent === "added" ? "added" : "other" };
}
