import { type Diagnostic, didYouMean, InputError, type Location } from "../../base/diagnostics/index.ts";
import { childOf } from "../../base/files/index.ts";
import { byCodePoint, listOf, quote } from "../../base/text/index.ts";
import type { Ecosystem, Language, Package } from "./ecosystem.ts";
import { cpp } from "./ecosystems/cpp.ts";
import { go } from "./ecosystems/go.ts";
import { java } from "./ecosystems/java.ts";
import { js } from "./ecosystems/js.ts";
import { net } from "./ecosystems/net.ts";
import { python } from "./ecosystems/python.ts";
import { rust } from "./ecosystems/rust.ts";
import { swift } from "./ecosystems/swift.ts";
import type { Repository } from "./repository.ts";
import type { Listing } from "./walk.ts";

export const ECOSYSTEMS: Readonly<Record<Language, Ecosystem>> = { js, python, java, net, swift, go, rust, cpp };
export const LANGUAGES = Object.keys(ECOSYSTEMS) as Language[];

/** The packages whose manifests are in these folders, ordered by manifest, and every manifest that could not be read. */
export function discoverPackages(
  repository: Repository,
  folders: Iterable<Listing>,
  languages: readonly Language[] = LANGUAGES,
): { packages: Package[]; problems: Diagnostic[] } {
  const searches = languages.map((language) => ({
    language,
    ecosystem: ECOSYSTEMS[language],
    manifests: [] as string[],
  }));
  for (const listing of folders) {
    for (const { ecosystem, manifests } of searches) {
      for (const name of listing.files)
        if (ecosystem.isManifest(name, listing.path)) manifests.push(childOf(repository.keep(listing).path, name));
    }
  }
  const found = searches.map(({ language, ecosystem, manifests }) => {
    const { packages, problems = [] } = ecosystem.discover(manifests, repository);
    return { packages: packages.map((item) => ({ ...item, language })), problems };
  });
  const packages = found.flatMap((item) => item.packages).sort((a, b) => byCodePoint(a.manifest, b.manifest));
  return {
    packages,
    problems: [...found.flatMap((item) => item.problems), ...packages.flatMap(({ problem }) => problem ?? [])],
  };
}

export function parseLanguage(text: string, location?: Location): Language {
  const language = LANGUAGES.find((known) => known === text.trim().toLowerCase());
  if (!language)
    throw new InputError(
      `The language must be ${listOf(LANGUAGES, "or")}, but is ${quote(text)}.${didYouMean(text, LANGUAGES)}`,
      location,
    );
  return language;
}

export function parseLanguages(text = ""): Language[] {
  return text
    .split(/[,\s]+/)
    .filter(Boolean)
    .map((item) => parseLanguage(item));
}
