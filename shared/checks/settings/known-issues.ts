import { groupBy } from "../../base/collections/index.ts";
import { InputError, type Location } from "../../base/diagnostics/index.ts";
import { type Document, isWithin, type Node, parentOf, textOf } from "../../base/files/index.ts";
import type { Finding } from "../findings/index.ts";
import { type Target, targetNamedBy } from "./package-files.ts";
import { asList, type SettingsReader, tidyPath } from "./settings-reader.ts";

/** One rule that is broken for one subject, such as a section, a version or a link. */
export interface Mistake {
  readonly rule: string;
  /** "" is the root. */
  readonly path: string;
  readonly subject?: string;
}

/** An entry of the settings that keeps a mistake from failing. Without a subject, it stands for every subject. */
export interface KnownIssue extends Mistake {
  /** Set for an entry of doc-warden's two lists, which names no rule. `rule` is then the main one that it excuses. */
  readonly wide?: { readonly list: "presence" | "content"; readonly target: Target };
  readonly reason?: string;
  readonly location: Location;
  /** Where it starts in the file's text. */
  readonly offset: number;
}

/** Which entries of doc-warden's lists also excuse a mistake. */
export interface WideExcuse {
  readonly target: Target;
  /** A presence issue for any of these folders. */
  readonly folders?: readonly string[];
  /** A content issue for this file. */
  readonly file?: string;
}

export interface Judgement {
  readonly mistake: Mistake;
  readonly excusedBy: readonly KnownIssue[];
}

const CONTENT_RULES = { readme: "readme-section-missing", changelog: "changelog-entry-missing" };

export function parseKnownIssues(read: SettingsReader, document: Document): KnownIssue[] {
  return [
    ...read.items("known_presence_issues").map((node) => parseWideIssue(node, "presence", document)),
    ...read.items("known_content_issues").map((node) => parseWideIssue(node, "content", document)),
    ...read.items("known_issues").map((node) => parseIssue(node, document)),
  ];
}

/** The entry is a path, or `[path, reason]`. A presence issue names a folder, or the file that is missing from it. */
function parseWideIssue(node: Node, list: "presence" | "content", document: Document): KnownIssue {
  const [written = "", reason] = asList(node).map(textOf);
  const location = document.locate(node);
  if (written === "") throw new InputError("A known issue must start with a path, as in [path, reason].", location);
  const path = tidyPath(written);
  const target = targetNamedBy(path) ?? "readme";
  const rule = list === "presence" ? `${target}-missing` : CONTENT_RULES[target];
  return { rule, path, wide: { list, target }, reason, location, offset: node.offset };
}

function parseIssue(node: Node, document: Document): KnownIssue {
  const text = (key: string): string | undefined => {
    const entry = node.kind === "map" ? node.entries.get(key) : undefined;
    return entry && textOf(entry.value);
  };
  return {
    rule: text("rule") ?? "",
    path: tidyPath(text("path") ?? ""),
    subject: text("subject"),
    reason: text("reason"),
    location: document.locate(node),
    offset: node.offset,
  };
}

const toKey = (...parts: (string | undefined)[]): string => JSON.stringify(parts);

function issueKey({ wide, rule, path, subject }: KnownIssue): string {
  if (!wide) return toKey(rule, path, subject);
  if (wide.list === "content") return toKey("content", path);
  return toKey("presence", wide.target, targetNamedBy(path) ? parentOf(path) : path);
}

/** Judges the mistakes of one run by the settings' known issues, and remembers them. */
export class KnownIssues {
  readonly judgements: Judgement[] = [];
  readonly #byKey: ReadonlyMap<string, readonly KnownIssue[]>;
  readonly #rulesChecked = new Set<string>();

  constructor(private readonly issues: readonly KnownIssue[]) {
    this.#byKey = groupBy(issues, issueKey);
  }

  excuses(mistake: Mistake, wide?: WideExcuse): boolean {
    const { rule, path, subject } = mistake;
    const keys = new Set([toKey(rule, path, subject), toKey(rule, path, undefined)]);
    if (wide?.file !== undefined) keys.add(toKey("content", wide.file));
    for (const folder of wide?.folders ?? []) keys.add(toKey("presence", wide?.target, folder));
    const excusedBy = [...keys].flatMap((key) => this.#byKey.get(key) ?? []);
    this.judgements.push({ mistake, excusedBy });
    return excusedBy.length > 0;
  }

  /** Returns the finding, with the severity `known` if it is excused. */
  excuse(finding: Finding, subject?: string, wide?: WideExcuse): Finding {
    const mistake = { rule: finding.rule, path: tidyPath(finding.path), subject };
    return this.excuses(mistake, wide) ? { ...finding, severity: "known" } : finding;
  }

  /** Records that every mistake under these rules has been judged. */
  markChecked(...rules: string[]): void {
    for (const rule of rules) this.#rulesChecked.add(rule);
  }

  /** The issues that excused nothing, leaving out those that this run cannot judge, by its rules or its scan paths. */
  findStale(starts: readonly string[]): KnownIssue[] {
    const used = new Set(this.judgements.flatMap(({ excusedBy }) => excusedBy));
    const isJudged = ({ rule, path }: KnownIssue): boolean =>
      this.#rulesChecked.has(rule) && starts.some((start) => isWithin(start, path));
    return this.issues.filter((issue) => !used.has(issue) && isJudged(issue)).sort((a, b) => a.offset - b.offset);
  }
}
