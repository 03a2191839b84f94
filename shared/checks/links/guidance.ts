// The Azure SDK's rules for how a link is written, as Verify-Links.ps1 applies them.
import { quote } from "../../base/text/index.ts";
import { LINE_ANCHOR } from "./anchors.ts";
import { isRelative, type LinkProblem, type PageLink } from "./local.ts";

export function checkGuidance(link: PageLink, allowsRelative: (page: string) => boolean): LinkProblem[] {
  const { href, page, isImage } = link;
  if (isImage) return [];
  const [, fragment = ""] = /#(.*)/.exec(href) ?? [];
  const isRelativeToOtherPage = isRelative(href) && !href.startsWith("#");
  const advice = [
    /^http:/i.test(href) && "Use https.",
    /\/en-us\//i.test(href) && "Take /en-us out, so that readers get their own language.",
    /[A-Z]/.test(fragment.replace(/%\w\w/g, "")) && !LINE_ANCHOR.test(fragment) && "Write the anchor in lower case.",
    isRelativeToOtherPage &&
      !allowsRelative(page) &&
      "Write the whole address, so that it works wherever the page is published.",
  ].filter(Boolean);
  if (advice.length === 0) return [];
  return [{ link, rule: "link-guidance", message: `${quote(href)} breaks the link guidance. ${advice.join(" ")}` }];
}
