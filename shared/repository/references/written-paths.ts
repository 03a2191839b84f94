// Finds the paths that a text writes down, in any language. Whether they exist is not decided here.

export interface WrittenPath {
  /** With `/`. It ends before the first part that is a wildcard or a variable. */
  readonly path: string;
  /** Where it is in the text. */
  readonly index: number;
  /** `climbing`: it starts with `..`. `rooted`: it follows a variable that stands for a root. `bare`: neither. */
  readonly kind: "climbing" | "rooted" | "bare";
}

const LONGEST_PATH = 1000;
/** The characters of a path, and then the one that ends it, if that starts a wildcard or a variable. */
const REST = String.raw`([^\s"'\x60<>|;,(){}[\]*?$%#=:&]{0,${LONGEST_PATH}})([*?$%{]?)`;
const LITERALS = String.raw`((?:\s*[,/]\s*["'][^"'\n]+["'])+)`;

const CLIMBING = new RegExp(String.raw`(\.\.[\\/])${REST}`, "g");
/** A path in quotes may hold spaces. */
const QUOTED_WITH_SPACES = /["'>](\.\.[\\/][^"'<>\n *?$]*(?: [^"'<>\n *?$]+){1,20})(?=["'<])/g;
/** As in `join(here, "..", "..", "proto")`. */
const JOINED = new RegExp(String.raw`["'](\.\.(?:[\\/]+\.\.)*)[\\/]*["']${LITERALS}`, "g");
/** As in `Path(__file__).parents[2] / "proto"`. */
const PYTHON_PARENTS = new RegExp(
  String.raw`__file__\)(?:\.\w+\(\))?(?:\.parents\[(\d)\]|\.parent((?:\.parent)+))${LITERALS}`,
  "g",
);

const ROOT_WORDS = "root|repo|solution|workspace|top_?(?:level|dir|src)|sources?_?dir|multimodule|workingdir";
/** As in `$(SolutionDir)common.props`, `${REPO_ROOT}/proto` and `{workspaceRoot}/proto`. */
const AFTER_VARIABLE = new RegExp(
  String.raw`(?:(?:\$\(|[{%])[\w. -]{0,40}?(?:${ROOT_WORDS})[\w.]{0,40}[)}%]+"?[\\/]*|\$[\w:]{0,40}?(?:${ROOT_WORDS})[\w.]{0,40}"?[\\/]+)${REST}`,
  "gi",
);
/** As in `rootProject.file("proto")` and `join(REPO_ROOT, "proto")`. */
const AFTER_CONSTANT =
  /\b(?:rootProject|rootDir|ROOT(?:_DIR)?|(?:REPO|WORKSPACE|MONOREPO)_(?:ROOT|DIR)|(?:repo|workspace|monorepo)(?:Root|_root))\b(?:[\w.]{0,60}\(|\s*[,/+])(\s*["'][^"'\n]+["'](?:\s*[,/]\s*["'][^"'\n]+["'])*)/g;

/** Source code that imports from its package's tests makes them a part of what is built. */
const INTO_TESTS = new RegExp(String.raw`["'](\./(?:tests?|spec|e2e|bench\w*)/)${REST}`, "g");

const BARE = new RegExp(String.raw`(?<![\w./\\@$-])([\w.])${REST}`, "g");

/** The path up to its last whole part. `wildcard` is the character that cut it short, if any did. */
function tidy(text: string, wildcard = ""): string {
  const path = text.includes("\\") ? text.replace(/\\+/g, "/") : text;
  const whole = wildcard ? path.slice(0, path.lastIndexOf("/") + 1) : path;
  return whole.replace(/(?<=\w)\.$/, "");
}

function joinLiterals(text = ""): string {
  const path = Array.from(text.matchAll(/["']([^"']+)["']/g), ([, part]) => part).join("/");
  const wildcard = path.search(/[*?${]/);
  return wildcard === -1 ? tidy(path) : tidy(path.slice(0, wildcard), path[wildcard]);
}

/** The paths that can lead out of a package from anywhere in it. */
export function findPaths(text: string): WrittenPath[] {
  const found: WrittenPath[] = [];
  const add = (kind: WrittenPath["kind"], pattern: RegExp, toPath: (groups: string[]) => string): void => {
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match; match = pattern.exec(text))
      found.push({ kind, index: match.index, path: toPath(match) });
  };
  if (text.includes("..")) {
    add("climbing", CLIMBING, ([, start = "", rest = "", wildcard]) => tidy(start + rest, wildcard));
    add("climbing", QUOTED_WITH_SPACES, ([, path = ""]) => tidy(path));
    add("climbing", JOINED, ([, start = "", literals]) => `${tidy(start)}/${joinLiterals(literals)}`);
  }
  add("bare", INTO_TESTS, ([, start = "", rest = "", wildcard]) => tidy(start + rest, wildcard));
  if (text.includes("__file__"))
    add("climbing", PYTHON_PARENTS, ([, count, parents = "", literals]) => {
      return "../".repeat(Number(count ?? parents.length / ".parent".length)) + joinLiterals(literals);
    });
  add("rooted", AFTER_VARIABLE, ([, path = "", wildcard]) => tidy(path, wildcard));
  // A cheap check for the names in AFTER_CONSTANT, which most files lack.
  if (/oot|OOT|_DIR/.test(text)) add("rooted", AFTER_CONSTANT, ([, literals]) => joinLiterals(literals));
  return found;
}

/** The words that look like a path going down from some folder: they have a slash or an extension. */
export function findBarePaths(text: string): WrittenPath[] {
  return Array.from(text.matchAll(BARE))
    .filter(([word]) => /.[./\\]./.test(word) && !word.startsWith(".."))
    .map(({ 1: first = "", 2: rest = "", 3: wildcard, index }) => ({
      kind: "bare",
      index,
      path: tidy(first + rest, wildcard),
    }));
}

/** Where a path leads from a folder; undefined when that is outside the repository. */
export function follow(folder: string, path: string): string | undefined {
  const parts = folder === "" ? [] : folder.split("/");
  for (const part of path.split("/")) {
    if (part === ".." && parts.length === 0) return undefined;
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return parts.join("/");
}
