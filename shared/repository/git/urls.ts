export const isHttp = (url: string | undefined): url is string => /^https?:\/\//i.test(url ?? "");

/** The project of an Azure Repos URL. When it has the repository's name, the URL may leave it out: `<collection>/_git/<name>`. */
export function projectInAzureUrl(url: string, collection = ""): string | undefined {
  if (!URL.canParse(url)) return undefined;
  const { hostname, pathname } = new URL(url);
  const [, before, name] = /^(.*)\/_git\/([^/]+?)\/?$/.exec(pathname) ?? [];
  if (before === undefined || name === undefined) return undefined;
  const isCollection =
    /^(\/tfs)?(\/DefaultCollection)?$/i.test(before) ||
    (hostname === "dev.azure.com" && before.lastIndexOf("/") === 0) ||
    (URL.canParse(collection) &&
      new URL(collection).host === new URL(url).host &&
      new URL(collection).pathname.replace(/\/$/, "").toLowerCase() === before.toLowerCase());
  return decodeURIComponent(isCollection ? name : before.split("/").at(-1)!);
}

/** `owner/name` from a repository's URL. */
export function repoInUrl(url = ""): string | undefined {
  const [, owner, name] = /([^/:\\@]+)[/\\](?:_git\/)?([^/\\]+?)(?:\.git)?\/?$/.exec(url) ?? [];
  return owner && name && `${projectInAzureUrl(url) ?? owner}/${name}`.replaceAll("%20", " ");
}
