import assert from "node:assert/strict";
import { isSourceIn } from "../../shared/repository/packages/file-kinds.ts";

describe("the source files of a language", () => {
  const extensions = {
    cpp: "c cc cpp cxx h hpp",
    cmake: "cpp",
    bazel: "cc",
    dart: "dart",
    elixir: "ex exs",
    go: "go",
    nx: "ts",
    php: "php",
    ruby: "rb",
    rust: "rs",
    scala: "java",
    swiftpm: "swift m mm",
    terraform: "tf",
  };
  for (const [language, own] of Object.entries(extensions))
    it(`are told by their extension in ${language}`, () => {
      const isSource = (extension) => isSourceIn(language, `src/a.${extension}`);
      assert.equal([...own.split(" "), "md", "py", ""].filter(isSource).join(" "), own);
    });
});
