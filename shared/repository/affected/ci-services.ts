import type { Environment } from "../../base/command/index.ts";
import { ancestorsOf } from "../../base/files/index.ts";
import { isLockfile, type PathTest, type Repository, tryReading } from "../packages/index.ts";
import { findBarePaths } from "../references/index.ts";

const AZURE_PIPELINES = {
  variable: "TF_BUILD",
  files: /(^|\/)(\.?azure-pipelines[^/]*\.ya?ml$|\.?azure-pipelines\/|\.pipelines\/|\.azuredevops\/|\.vsts-ci)/,
};

/** Each service's own files, and a variable that it sets in every job. */
const SERVICES = [
  AZURE_PIPELINES,
  { variable: "GITHUB_ACTIONS", files: /^\.github\// },
  { variable: "GITLAB_CI", files: /^\.gitlab(-ci\.yml$|\/)/ },
  { variable: "CIRCLECI", files: /^\.circleci\// },
  { variable: "JENKINS_URL", files: /^Jenkinsfile/ },
  { variable: "TRAVIS", files: /^\.travis\.yml$/ },
  { variable: "BUILDKITE", files: /^\.buildkite\// },
  { variable: "APPVEYOR", files: /^\.?appveyor\.yml$/ },
  { variable: "BITBUCKET_BUILD_NUMBER", files: /^bitbucket-pipelines\.yml$/ },
  { variable: "DRONE", files: /^\.drone\.yml$/ },
  { variable: "CIRRUS_CI", files: /^\.cirrus\.yml$/ },
];

/** Azure Pipelines refuses a larger file. */
const LARGEST_PIPELINE_MEBIBYTES = 2;

/** The CI service that is running. In a terminal that is taken to be Azure Pipelines. */
export class RunningService {
  readonly #service: typeof AZURE_PIPELINES;

  constructor(env: Environment) {
    this.#service = SERVICES.find(({ variable }) => env[variable]) ?? AZURE_PIPELINES;
  }

  isOfAnother(path: string): boolean {
    return !this.#service.files.test(path) && SERVICES.some(({ files }) => files.test(path));
  }

  #mayBePipeline(path: string): boolean {
    if (!/\.ya?ml$/.test(path) || isLockfile(path) || /(^|\/)(cassettes|recordings|fixtures|testdata)\//.test(path))
      return false;
    // A folder that was once a repository of its own may still hold another service's files.
    return !ancestorsOf(path).some((folder) => this.isOfAnother(folder === "" ? path : path.slice(folder.length + 1)));
  }

  /** Tells whether a step of one of its pipelines names a file, or a folder of another service that holds it. */
  findNamedPaths(files: readonly string[], repository: Repository): PathTest {
    const named = new Set<string>();
    for (const file of files.filter((path) => this.#mayBePipeline(path))) {
      const text = tryReading(() => repository.read(file, LARGEST_PIPELINE_MEBIBYTES)).value ?? "";
      if (!/^(steps|jobs|stages):|^extends:\s+(template|parameters):/m.test(text)) continue;
      // A trigger's path filter names a file in order to skip it.
      const steps = text
        .replace(/^(trigger|pr|on):.*(\n([ \t#-].*)?$)*|(^|\s)#.*/gm, "")
        .replace(/\$\([\w.]+\)[\\/]/g, " ");
      for (const { path } of findBarePaths(steps)) named.add(path.replace(/^\.\/|\/$|@self$/g, ""));
    }
    return (path) =>
      named.has(path) ||
      (this.isOfAnother(path) && ancestorsOf(path).some((folder) => folder !== "" && named.has(folder)));
  }
}
