import { nameOf, parentOf } from "../../../../base/files/index.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { childElements, elementsAt, xml } from "../../manifest-formats.ts";
import { tryReading, type Package, packageAt } from "../../package.ts";
import { Evaluation, KnownProperties } from "./evaluation.ts";
import { UNKNOWN } from "./expressions.ts";
import { linkProjects } from "./links.ts";
import { isSolution, linkSolution } from "./solutions.ts";

const TEST_FRAMEWORK = /^(Microsoft\.NET\.Test\.Sdk|xunit(\.v3)?|MSTest|TUnit)$/i;

/** Empty when no file states it, as when it comes from git's tags. */
function findVersion(project: Evaluation): string | undefined {
  const suffix = project.property("VersionSuffix");
  const prefixed =
    project.property("VersionPrefix") && [project.property("VersionPrefix"), suffix].filter(Boolean).join("-");
  const version = project.property("Version") || project.property("PackageVersion") || prefixed;
  return version.includes(UNKNOWN) ? undefined : version;
}

function isPacked(project: Evaluation, isWeb: boolean): boolean {
  const isProgram = /exe$/i.test(project.property("OutputType")) && !/true/i.test(project.property("PackAsTool"));
  return (
    /^true$/i.test(project.property("IsPackable")) ||
    !(project.isCertainly("IsPackable", "false") || isProgram || isWeb || usesTestFramework(project))
  );
}

/** The SDK sets IsTestProject for a project that uses a test framework. */
function usesTestFramework(project: Evaluation): boolean {
  return (
    !project.isCertainly("IsTestProject", "false") &&
    project
      .items()
      .some(
        ({ type, includes, isCertain }) =>
          isCertain && type === "packagereference" && includes.some((name) => TEST_FRAMEWORK.test(name)),
      )
  );
}

/** PackageReadmeFile is a path inside the NuGet package. An item says which file is packed there. */
function findReadme(project: Evaluation): string | undefined {
  const name = nameOf(project.property("PackageReadmeFile").replaceAll("\\", "/")).toLowerCase();
  if (name === "") return undefined;
  const packed = project.items().flatMap(({ includes }) => includes);
  const written = packed.find((path) => nameOf(path.replaceAll("\\", "/")).toLowerCase() === name);
  return project.paths.locate(written ?? project.property("PackageReadmeFile"));
}

export const msbuild: Ecosystem = {
  language: "net",
  isManifest: (name) => /\.(cs|fs|vb)proj$/.test(name),
  discover(manifests, repository) {
    const known = new KnownProperties();
    for (const project of manifests.flatMap((path) => tryReading(() => repository.parse(path, xml)).value ?? []))
      for (const property of elementsAt(project, "PropertyGroup").flatMap(childElements)) known.add(property);

    const projects = new Map<Package, Evaluation>();
    const packages = manifests.map((path) => {
      const { value: project, problem } = tryReading(() => new Evaluation(path, repository, known));
      const own = parentOf(path);
      const name = nameOf(path).replace(/\.\w+$/, "");
      const isTests =
        /\.(unit|integration|functional|fuzz)?tests?$/i.test(name) ||
        /(^|\/)(tests|samples)(\/|$)/i.test(own) ||
        project?.isCertainly("IsTestProject", "true");
      const isWeb =
        project !== undefined &&
        /^Microsoft\.NET\.Sdk\.(Web|Worker|Blazor)/.test(repository.parse(path, xml).attributes.Sdk ?? "");
      const item = packageAt("net", path, {
        name,
        folder: nameOf(own) === "src" ? parentOf(own) : own,
        version: project && findVersion(project),
        role: isTests ? "tests" : "package",
        isPublished: !isTests && (!project || isPacked(project, isWeb)),
        readme: project && findReadme(project),
        problem,
      });
      if (project) projects.set(item, project);
      return item;
    });
    return {
      packages,
      link(links) {
        linkProjects(links, projects, packages, repository);
        for (const path of [...links.changed].filter(isSolution)) linkSolution(links, path, packages);
      },
    };
  },
  published: (name) => ({
    label: "NuGet",
    url: `https://www.nuget.org/packages/${name}/`,
    badge: `https://img.shields.io/nuget/vpre/${name}.svg`,
  }),
};
