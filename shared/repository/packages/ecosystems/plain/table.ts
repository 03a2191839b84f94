// The build systems that have no reader. A row is all that it takes to give their packages jobs.
import type { Language, PlainLanguage } from "../../package.ts";

export interface PlainSystem {
  readonly language: PlainLanguage;
  /** Its name in the log. */
  readonly label: string;
  /** Matches the file name of a manifest. */
  readonly manifest: RegExp;
  /** Finds the package's name in its manifest. Without this, packages go by their folders and are tied only by path. */
  readonly name?: RegExp;
  /** Global. Matches the parts of a manifest that only tests need. */
  readonly forTests?: RegExp;
  /** A manifest below another is a part of the same build. */
  readonly isOneTree?: boolean;
  readonly yieldsTo?: Language;
}

const YAML_NAME = /^name:\s*["']?([\w.-]+)/m;

export const PLAIN_SYSTEMS: readonly PlainSystem[] = [
  {
    language: "php",
    label: "Composer",
    manifest: /^composer\.json$/,
    name: /"name"\s*:\s*"([\w.-]+\/[\w.-]+)"/,
    forTests: /"(require-dev|suggest|conflict)"\s*:\s*\{[^}]*\}/g,
  },
  {
    language: "dart",
    label: "Dart",
    manifest: /^pubspec\.yaml$/,
    name: YAML_NAME,
    forTests: /^dev_dependencies:.*(\n([ \t#].*)?$)*/gm,
  },
  {
    language: "ruby",
    label: "RubyGems",
    manifest: /\.gemspec$/,
    name: /\.name\s*=\s*["']([\w.-]+)/,
    forTests: /add_development_dependency.*/g,
  },
  {
    language: "elixir",
    label: "Mix",
    manifest: /^mix\.exs$/,
    name: /\bapp:\s*:(\w+)/,
    forTests: /\{:\w+,[^{}]*\bonly:\s*\[?:(test|dev)(,\s*:(test|dev))?\]?\s*\}/g,
  },
  { language: "scala", label: "sbt", manifest: /^build\.sbt$/, isOneTree: true, yieldsTo: "java" },
  {
    language: "swiftpm",
    label: "SwiftPM",
    manifest: /^Package\.swift$/,
    name: /\bname:\s*"([^"]+)"/,
    yieldsTo: "swift",
  },
  { language: "helm", label: "Helm", manifest: /^Chart\.yaml$/, name: YAML_NAME },
  { language: "terraform", label: "Terraform", manifest: /\.tf$/ },
  { language: "cmake", label: "CMake", manifest: /^CMakeLists\.txt$/, isOneTree: true, yieldsTo: "cpp" },
  { language: "bazel", label: "Bazel", manifest: /^(MODULE\.bazel|WORKSPACE(\.bazel)?)$/, isOneTree: true },
];
