import type { Host } from "../../../base/command/index.ts";
import type { LineFilter } from "../../config/index.ts";
import { filterLines } from "../scripts/filter-lines.ts";

const MAX_CHANGELOG_LENGTH = 1_000_000;
const LIST_ITEM = /^\s*[-*+]\s+(.*\S)/;

/** What searching a changelog with `breakingChangeDetect` found. */
export interface Detection {
  readonly isBreaking: boolean;
  readonly items: readonly string[];
}

/** Collects what a changelog script prints. Its end is dropped if it is too long, but is still searched. */
export class ChangelogOutput {
  readonly #lines: string[] = [];
  #length = 0;
  #hasMatch = false;

  constructor(
    private readonly breakingChangeDetect: LineFilter,
    private readonly secrets: Host["secrets"],
  ) {}

  get text(): string {
    return this.#lines.join("\n");
  }

  add(lines: readonly string[]): void {
    if (filterLines(lines, this.breakingChangeDetect).length > 0) this.#hasMatch = true;
    for (const line of lines) {
      if (this.#length > MAX_CHANGELOG_LENGTH) return;
      this.#length += line.length + 1;
      this.#lines.push(this.#length > MAX_CHANGELOG_LENGTH ? "(The rest was left out.)" : this.secrets.redact(line));
    }
  }

  /** Returns undefined when the config has no `breakingChangeDetect`. */
  findBreakingChanges(): Detection | undefined {
    if (this.breakingChangeDetect === false) return undefined;
    return { isBreaking: this.#hasMatch, items: this.#hasMatch ? this.#listMatchedItems() : [] };
  }

  /** The list items that match, or that are listed under a line that does. */
  #listMatchedItems(): string[] {
    const matched = new Set(filterLines(this.#lines, this.breakingChangeDetect));
    const items: string[] = [];
    let isUnderMatch = false;
    for (const line of this.#lines) {
      const item = LIST_ITEM.exec(line)?.[1];
      if (item === undefined) isUnderMatch = matched.has(line);
      else if (isUnderMatch || matched.has(line)) items.push(item);
    }
    return items;
  }
}
