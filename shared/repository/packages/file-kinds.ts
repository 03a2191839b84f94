// What a file is to the package that holds it, by its path alone.
import { nameOf } from "../../base/files/index.ts";
import type { Language, Package } from "./package.ts";

const SOURCE_EXTENSIONS: Partial<Record<Language, string>> = {
  js: "[cm]?[jt]sx?|vue|svelte|astro|s?css|less",
  python: "py[ix]?",
  java: "java|kt|groovy|scala",
  net: "cs|fs|vb|razor|cshtml|xaml",
  swift: "swift|mm?",
  go: "go",
  rust: "rs",
  cpp: "[ch](c|h|pp|xx)?",
  php: "php",
  dart: "dart",
  ruby: "rb",
  elixir: "exs?",
  terraform: "tf",
};
const SAME_SOURCE_AS: Partial<Record<Language, Language>> = {
  nx: "js",
  cmake: "cpp",
  bazel: "cpp",
  swiftpm: "swift",
  scala: "java",
};
const ANY_SOURCE = new RegExp(`\\.(${Object.values(SOURCE_EXTENSIONS).join("|")})$`);

export const isSourceCode = (path: string): boolean => ANY_SOURCE.test(path);

export function isSourceIn(language: Language, path: string): boolean {
  const extensions = SOURCE_EXTENSIONS[SAME_SOURCE_AS[language] ?? language];
  return extensions !== undefined && new RegExp(`\\.(${extensions})$`).test(path);
}

/** The settings of a build tool, though written as code. */
export const isToolSettings = (path: string): boolean => /^\.|\.conf(ig)?\.\w+$|^setup\.py$/.test(nameOf(path));

export const isBuiltCode = (path: string): boolean => isSourceCode(path) && !isToolSettings(path);

// A folder named "test" deeper down is often shipped code, as in django/test. Only these places are certain.
const USUAL_TESTS = new RegExp(
  [
    String.raw`^([Tt]ests?|spec|e2e|cypress|bench|benches|benchmarks?)/`,
    String.raw`(^|/)__(tests|snapshots)__/`,
    String.raw`\.(test|spec|bench|cy)(-d)?\.[cm]?[jt]sx?$`,
    String.raw`(^|/)(test_[^/]*|[^/]*_test|conftest)\.py$`,
    String.raw`^\.?(jest|vitest|playwright|cypress|karma|eslint)(\.conf|rc\b)[^/]*$`,
  ].join("|"),
);
const TESTS: Partial<Record<Language, RegExp>> = {
  // Any other folder of a Go module can be imported.
  go: /_test\.go$|(^|\/)testdata\//,
  java: /^src\/(it|jmh|test(?!Fixtures)\w*|\w+Test)\//,
  scala: /(^|\/)src\/(it|test)\//,
};

const fromFolder = ({ folder }: Package, path: string): string =>
  folder === "" ? path : path.slice(folder.length + 1);

/** Whether a file in a package's folder is a test or a benchmark of that package. */
export function isOwnTest(item: Package, path: string): boolean {
  return (TESTS[item.language] ?? USUAL_TESTS).test(fromFolder(item, path));
}

const PROSE = String.raw`\.(md|markdown|rst|adoc|asciidoc)`;
const OWN_PROSE = new RegExp(
  [
    String.raw`^[^/]*${PROSE}$`,
    String.raw`^docs?/.*(${PROSE}|\.(mdx|png|jpe?g|gif|svg|webp))$`,
    String.raw`(^|/)(README|CHANGELOG)${PROSE}$`,
    String.raw`^(CHANGELOG\.json|(LICEN[CS]E|NOTICE|README|CHANGELOG)(-\w+)?(\.txt)?)$`,
  ].join("|"),
  "i",
);

/** Whether a file in a package's folder only describes it. Markdown and images among its source may be resources. */
export function isOwnProse(item: Package, path: string): boolean {
  return OWN_PROSE.test(fromFolder(item, path));
}

export const isLockfile = (path: string): boolean =>
  /(\.lock(b|file|\.hcl|\.json)?|-lock\.(json|yaml)|shrinkwrap\.(json|yaml)|go\.(work\.)?sum)$/.test(path);
