import assert from "node:assert/strict";
import { RunningService } from "../../shared/repository/affected/ci-services.ts";
import { Repository } from "../../shared/repository/packages/index.ts";
import { folderWith } from "../support/folders.js";

describe("a CI service's own files", () => {
  const filesByVariable = {
    TF_BUILD: [
      "azure-pipelines.yml",
      "x/.azure-pipelines-pr.yaml",
      ".azure-pipelines/a.sh",
      ".pipelines/a",
      ".azuredevops/a",
      ".vsts-ci.yml",
    ],
    GITHUB_ACTIONS: [".github/a"],
    GITLAB_CI: [".gitlab-ci.yml", ".gitlab/a"],
    CIRCLECI: [".circleci/a"],
    JENKINS_URL: ["Jenkinsfile"],
    TRAVIS: [".travis.yml"],
    BUILDKITE: [".buildkite/a"],
    APPVEYOR: ["appveyor.yml", ".appveyor.yml"],
    BITBUCKET_BUILD_NUMBER: ["bitbucket-pipelines.yml"],
    DRONE: [".drone.yml"],
    CIRRUS_CI: [".cirrus.yml"],
  };
  const all = Object.values(filesByVariable).flat();

  for (const [variable, files] of Object.entries(filesByVariable))
    it(`are the only ones that count where ${variable} is set`, () => {
      const service = new RunningService({ [variable]: "1" });
      assert.deepEqual(
        all.filter((file) => !service.isOfAnother(file)),
        files,
      );
    });

  it("lie at the top, under their exact names", () => {
    const others = all.slice(filesByVariable.TF_BUILD.length);
    const lookalikes = [
      ...others.map((file) => `x/${file}`),
      ...others.filter((file) => file.endsWith(".yml")).map((file) => `${file}.in`),
    ];
    assert.deepEqual(
      lookalikes.filter((file) => new RunningService({}).isOfAnother(file)),
      [],
    );
  });
});

describe("a file that a pipeline names", () => {
  const isNamedBy = (file, text) =>
    new RunningService({}).findNamedPaths([file], new Repository(folderWith({ [file]: text })))("docs/a.md");
  const STEP = "\n- bash: cat $(Build.SourcesDirectory)/docs/a.md";

  for (const start of ["steps:", "jobs:", "stages:", "extends:\n  template: x"])
    it(`is found below ${start}`, () => assert.equal(isNamedBy("a.yaml", start + STEP), true));
  it("is not found in other YAML", () =>
    assert.equal(isNamedBy("a.yml", `my_steps:\nmy_extends:\n  template: x${STEP}`), false));

  for (const file of [
    "a.txt",
    "pnpm-lock.yaml",
    "cassettes/a.yml",
    "x/recordings/a.yml",
    "fixtures/a.yml",
    "testdata/a.yml",
    "x/.github/a.yml",
  ])
    it(`is not looked for in ${file}`, () => assert.equal(isNamedBy(file, `steps:${STEP}`), false));
});
