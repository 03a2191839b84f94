// `runFrom: change`: which of a pull request's own definitions are used, and which must wait for the merge to be published.
import { parseDocument } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { readRunFrom, readSdkFile, SDK_FILE, type SdkDefinition } from "../config/index.ts";

export interface ChosenDefinitions {
  readonly definitions: ReadonlyMap<string, SdkDefinition>;
  /** The SDKs whose definition and files are the change's. */
  readonly sdksFromChange: ReadonlySet<string>;
  /** For each SDK that is generated and reported but not published, the reason. */
  readonly heldBack: ReadonlyMap<string, string>;
}

/** The keys that grant power: where code is sent, and which secrets it sees. */
const TRUSTED_KEYS = ["repository", "output", "envs"] as const;

/** `trustedText` is the default branch's file. `changeText` is undefined when the change may not choose what runs. */
export function chooseDefinitions(trustedText: string, changeText: string | undefined): ChosenDefinitions {
  const document = parseDocument(trustedText, SDK_FILE);
  const trusted = readSdkFile(document);
  const opensUp = Array.from(trusted.values(), ({ runFrom }) => runFrom === "change");
  const allowsNew = readRunFrom(document)
    ? readRunFrom(document) === "change"
    : opensUp.length > 0 && opensUp.every(Boolean);
  const sdksFromChange = new Set<string>();
  const heldBack = new Map<string, string>();
  if (changeText === undefined || !(allowsNew || opensUp.includes(true)))
    return { definitions: trusted, sdksFromChange, heldBack };

  const definitions = new Map([...trusted].filter(([, { runFrom }]) => runFrom !== "change"));
  for (const [name, own] of readSdkFile(parseDocument(changeText, SDK_FILE))) {
    const former = trusted.get(name);
    if (former ? former.runFrom !== "change" : !allowsNew) continue;
    const reason = explainHoldingBack(own, former);
    definitions.set(name, reason ? { ...own, envs: [] } : own);
    sdksFromChange.add(name);
    if (reason) heldBack.set(name, reason);
  }
  return { definitions, sdksFromChange, heldBack };
}

function explainHoldingBack(own: SdkDefinition, former: SdkDefinition | undefined): string | undefined {
  if (!former) return "this change adds it";
  const toText = (value: string | readonly string[] | undefined): string => JSON.stringify([value].flat().sort());
  const changed = TRUSTED_KEYS.filter((key) => toText(own[key]) !== toText(former[key]));
  return changed.length > 0 ? `this change edits its ${listOf(changed.map(quote))}` : undefined;
}
