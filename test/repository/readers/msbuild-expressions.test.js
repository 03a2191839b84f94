import assert from "node:assert/strict";
import { posix } from "node:path";
import { isTrue } from "../../../shared/repository/packages/ecosystems/msbuild/conditions.ts";
import { expand, UNKNOWN } from "../../../shared/repository/packages/ecosystems/msbuild/expressions.ts";

const PROPERTIES = { Name: "Shop.Cart", Dir: "/repo/src/", Empty: "", MSBuildThisFileDirectory: "/repo/src/" };
const context = {
  property: (name) => PROPERTIES[name] ?? UNKNOWN,
  fullPath: (path) => posix.resolve("/repo/src", path),
  exists: (path) => path === "a.props" || path === "",
  folderAbove: (start, file) => (start.startsWith("/repo") && file === "top.props" ? "/repo" : ""),
};

describe("an MSBuild expression", () => {
  const cases = {
    "a$(Name)b$( Name )": "aShop.CartbShop.Cart",
    "a$(Name": "a$(Name",
    "$(Name.StartsWith('Shop'))": "true",
    "$(Name.StartsWith('Cart'))": "false",
    "$(Name.EndsWith('Cart'))": "true",
    "$(Name.EndsWith('Shop'))": "false",
    "$(Name.Contains('p.C'))": "true",
    "$(Name.Equals('Shop.Cart'))": "true",
    "$(Name.Equals('Shop'))": "false",
    "$(Name.Replace('.', ', '))": "Shop, Cart",
    '$(Name.Replace(`Shop`, "$(Empty)"))': ".Cart",
    "$(Name.Replace('', 'x'))": "Shop.Cart",
    "$(Name.ToLower())": "shop.cart",
    "$(Name.ToLowerInvariant( ) .ToString())": "shop.cart",
    "$(Dir.Trim('/'))": "repo/src",
    "$(Dir.TrimEnd('\\'))": "/repo/src",
    "$(Dir.TrimStart('/'))": "repo/src/",
    "$([System.String]::Copy(' a ').Trim())": "a",
    "$([System.String]::Copy(' a ').TrimEnd())": " a",
    "$([System.String]::Copy(' a ').TrimStart())": "a ",
    "$([System.String]::Copy('//').Trim('/'))": "",
    "$([MSBuild]::GetDirectoryNameOfFileAbove($(Dir), top.props))": "/repo",
    "$([MSBuild]::GetPathOfFileAbove('top.props'))": "/repo/top.props",
    "$([MSBuild]::GetPathOfFileAbove('top.props', '/other'))": "",
    "$([MSBuild]::NormalizePath('..', 'eng', 'a.props'))": "/repo/eng/a.props",
    "$([MSBuild]::NormalizeDirectory('..\\eng'))": "/repo/eng/",
    "$([MSBuild]::EnsureTrailingSlash('a/b'))": "a/b/",
    "$([MSBuild]::EnsureTrailingSlash('a\\'))": "a\\",
    "$([MSBuild]::EnsureTrailingSlash(''))": "",
    "$([MSBuild]::ValueOrDefault('$(Empty)', 'x'))": "x",
    "$([MSBuild]::ValueOrDefault('a', 'x'))": "a",
    "$([System.IO.Path]::Combine('a', 'b\\c'))": "a/b/c",
    "$([System.IO.Path]::Combine('a', '/b'))": "/b",
    "$([System.IO.Path]::GetFullPath('../a'))": "/repo/a",
    "$([System.IO.Path]::GetDirectoryName('a\\bc\\de.cs'))": "a/bc",
    "$([System.IO.Path]::GetFileName('a\\b.cs'))": "b.cs",
    "$([System.IO.Path]::GetFileNameWithoutExtension('a\\b.cs'))": "b",
    "$([System.IO.Directory]::GetParent('one/two').Parent.FullName)": "/repo/src",
  };
  for (const [text, value] of Object.entries(cases))
    it(`gives "${value}" for ${text}`, () => assert.equal(expand(text, context), value));

  const unknown = [
    "$(Other)",
    "@(Name)",
    "%(Name)",
    "$()",
    "$(Name + 1)",
    "$(Name.Substring(1))",
    "$(Name.Contains($(Other)))",
    "$([System.Guid]::NewGuid('a'))",
    "$([System.IO.Path]::Combine())",
  ];
  for (const text of unknown) it(`is unknown for ${text}`, () => assert.equal(expand(text, context), UNKNOWN));

  it("may be 100,000 characters long, and no more", () => {
    assert.equal(expand("x".repeat(100_000), context).length, 100_000);
    assert.equal(expand("x".repeat(100_001), context), UNKNOWN);
  });
});

describe("an MSBuild condition", () => {
  const cases = [
    [" ", true],
    ["'$(Name)' == 'SHOP.cart'", true],
    ["'$(Name)'=='a'", false],
    ["'$(Name)' != ''", true],
    ["'$(Empty)' != ''", false],
    ["'$(Other)' == ''", undefined],
    ["'' != '$(Other)'", undefined],
    ["'a or b' == 'a or b'", true],
    ["for == for", true],
    ["band == band", true],
    ["'$(Name.Replace('.', ' and '))' == 'Shop and Cart'", true],
    ["False", false],
    ["'TRUE'", true],
    ["untrue", undefined],
    ["truer", undefined],
    ["!false", true],
    ["!$(Other)", undefined],
    ["$(Name.StartsWith('Shop'))", true],
    ["false OR true", true],
    ["false or false", false],
    ["false or $(Other)", undefined],
    ["$(Other) or true", true],
    ["true And true", true],
    ["$(Other) and false", false],
    ["true and $(Other)", undefined],
    ["true or false and false", true],
    ["(true or false) and (false)", false],
    ["!(true and false)", true],
    ["exists ( 'a.props' )", true],
    ["Exists('b.props')", false],
    ["Exists('')", false],
    ["Exists('$(Other)')", undefined],
    ["NotExists('a.props')", undefined],
    ["HasTrailingSlash('$(Dir)')", true],
    ["HasTrailingSlash('a/b')", false],
  ];
  for (const [condition, truth] of cases)
    it(`is ${truth ?? "undecided"} for "${condition}"`, () => assert.equal(isTrue(condition, context), truth));
});
