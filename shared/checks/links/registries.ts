// Relative links that work in the repository, and die on the page of a package's registry.
import { childOf } from "../../base/files/index.ts";
import { quote } from "../../base/text/index.ts";
import {
  type Language,
  manifestTest,
  nameOfPackage,
  type Package,
  readGraph,
  Repository,
} from "../../repository/packages/index.ts";
import type { Files } from "../pages/index.ts";
import { isRelative, type LinkProblem, type PageLink } from "./local.ts";

const LANGUAGES: readonly Language[] = ["js", "python", "net", "rust"];

/** Why a package's registry does not rewrite relative links, if it does not. */
function explainLoss({ language, folder, source = {} }: Package): string | undefined {
  const { url = "" } = source;
  if (language === "python") return "PyPI does not rewrite relative links";
  if (language === "net") return "NuGet drops relative links";
  if (language === "rust") {
    if (/\b(github\.com|gitlab\.com|bitbucket\.org)\//.test(url)) return undefined;
    return "crates.io rewrites relative links only for a `repository` on GitHub, GitLab or Bitbucket";
  }
  if (!/\bgithub(\.com)?[/:]|^[\w.-]+\/[\w.-]+$/.test(url))
    return "npm rewrites relative links only for a `repository` on GitHub";
  const isLocated = folder === "" || source.folder !== undefined || url.includes("/tree/");
  return isLocated ? undefined : "npm needs `repository.directory` to rewrite a relative link in a monorepo";
}

/** npm and Cargo publish the readme beside the manifest unasked. The others publish only one that is named. */
function findPublishedReadme({ language, folder, readme }: Package, files: Files): string | undefined {
  const isAutomatic = language === "js" || language === "rust";
  return readme ?? (isAutomatic ? files.tree.findFile(childOf(folder, "README.md")) : undefined);
}

export function findUnpublishedLinks(links: readonly PageLink[], files: Files): LinkProblem[] {
  const relative = links.filter(({ href }) => isRelative(href) && /^[^#]/.test(href));
  if (relative.length === 0) return [];
  const manifests = files.all.filter(manifestTest(LANGUAGES));
  const { nodes } = readGraph(new Repository(files.top), manifests, { languages: LANGUAGES });
  const lossByReadme = new Map<string, string>();
  for (const item of nodes.filter(({ role, isPublished, problem }) => role === "package" && isPublished && !problem)) {
    const readme = findPublishedReadme(item, files);
    const loss = explainLoss(item);
    if (readme && loss) lossByReadme.set(readme, `will not work on the page of ${quote(nameOfPackage(item))}: ${loss}`);
  }
  return relative.flatMap((link) => {
    const loss = lossByReadme.get(link.page);
    return loss
      ? { link, rule: "link-unpublished", message: `${quote(link.href)} ${loss}. Write the whole address.` }
      : [];
  });
}
