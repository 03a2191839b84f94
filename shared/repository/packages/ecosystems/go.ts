import { parentOf } from "../../../base/files/index.ts";
import { describePackage, type Ecosystem, type Facts } from "../ecosystem.ts";
import type { Repository } from "../repository.ts";

function factsOf(repository: Repository, path: string): Facts {
  const text = repository.read(path).replace(/\/\/.*/g, "");
  // A requirement is a path and a version, after `require` or on a line of its own in a block.
  const dependencies = Array.from(
    text.matchAll(/^[ \t]*(?:require[ \t(]+)?"?([^\s"]+)"?[ \t]+v\d\S*[ \t)]*$/gm),
    (match) => match[1]!,
  );
  // A module's version is a git tag, but SDKs repeat it in a constant.
  const constants = repository.findFile(parentOf(path), ["version.go", "constants.go"]);
  const code =
    constants && repository.read(constants).replace(/("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, "$1");
  const version =
    code && /\b(?:moduleVersion|Version)(?:[ \t]+string)?\s*=\s*["`]v?(\d+\.\d+\.\d[^"`]*)["`]/.exec(code)?.[1];
  return { name: /^[ \t]*module[\s(]+["`]?([^\s"`)]+)/m.exec(text)?.[1], version: version ?? "", dependencies };
}

export const go: Ecosystem = {
  isManifest: (name) => name === "go.mod",
  discover: (manifests, repository) => ({
    packages: manifests.map((path) => describePackage(path, () => factsOf(repository, path))),
  }),
  published: (name) => ({ label: "Go", url: `https://pkg.go.dev/${name}` }),
};
