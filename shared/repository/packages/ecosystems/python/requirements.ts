import { parentOf } from "../../../../base/files/index.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";

export interface Requirement {
  /** Normalized. */
  readonly name?: string;
  /** From the repository's root, when it is given by path. */
  readonly folder?: string;
  /** It is to come from a URL or a named index, and so not from the repository. */
  readonly isElsewhere?: boolean;
  readonly isTestOnly: boolean;
}

export function normalize(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

/** One line as PEP 508 or pip has it. Relative paths start at `folder`. */
export function parseRequirement(
  line: string,
  folder: string,
  isTestOnly: boolean,
  repository: Repository,
): Requirement[] {
  const text = line
    .replace(/(^|\s)#.*/, "")
    .trim()
    .replace(/^(-e|--editable)[\s=]+/, "");
  const [, name, place = text] = /^([A-Za-z\d][\w.-]*)\s*(?:\[[^\]]*\])?\s*@\s*(\S+)/.exec(text) ?? [];
  const isPath = /^(file:|\.|\{root:uri\})/.test(place) || /^[\w.-]+[\\/]/.test(place);
  if (isPath) {
    const path = place.replace(/^(file:\/*)?(\$\{PROJECT_ROOT\}\/|\{root:uri\}\/)?|(\[|[;#]).*/g, "").trim();
    const located = repository.locate(folder, path);
    // Should the path be a full one, its last part is the name by convention.
    return [
      {
        name: normalize(name ?? path.replace(/^.*[\\/](?=.)/, "")),
        folder: /^file:\/\/\/[^$]/.test(place) ? undefined : located,
        isTestOnly,
      },
    ];
  }
  const plain = name ?? /^[A-Za-z\d][\w.-]*(?![\w.+-]*:)/.exec(text)?.[0];
  return plain ? [{ name: normalize(plain), isElsewhere: name !== undefined, isTestOnly }] : [];
}

/** Reads requirement files, following `-r`. `files` gets each that is named, and whether it could be read. */
export function readRequirements(
  path: string,
  folder: string,
  isTestOnly: boolean,
  repository: Repository,
  files: Map<string, { isTestOnly: boolean; isRead: boolean }>,
): Requirement[] {
  if (files.has(path)) return [];
  const text = tryReading(() => repository.read(path)).value;
  files.set(path, { isTestOnly, isRead: text !== undefined });
  return (text ?? "")
    .replace(/\\\n/g, "")
    .split("\n")
    .flatMap((line) => {
      const [, option, other] = /^\s*(-r|--requirement|-c|--constraint)[\s=]*(\S+)/.exec(line) ?? [];
      if (!option || !other) return parseRequirement(line, folder, isTestOnly, repository);
      const included = other.includes("://") ? undefined : repository.locate(parentOf(path), other);
      const found = included === undefined ? [] : readRequirements(included, folder, isTestOnly, repository, files);
      return /^--?c/.test(option) ? [] : found;
    });
}
