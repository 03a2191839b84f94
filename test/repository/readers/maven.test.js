import assert from "node:assert/strict";
import { effectOfEdit, graphOf } from "../../support/graph.js";
import { tag } from "../../support/xml.js";

const id = (name, group = "shop") => tag("groupId", group) + tag("artifactId", name);
const pom = (name, ...parts) => tag("project", id(name) + parts.join(""));
const child = (name, ...parts) =>
  tag("project", tag("parent", id("top") + tag("version", "7")) + tag("artifactId", name) + parts.join(""));
const top = (...parts) =>
  pom("top", tag("packaging", "pom"), tag("modules", tag("module", " a ") + tag("module", "b")), ...parts);
const dependency = (content) => tag("dependencies/dependency", content);
const reactor = (parts, files) =>
  graphOf({ "pom.xml": top(), "a/pom.xml": child("a"), "b/pom.xml": child("b", ...parts), ...files });

describe("the dependencies of a Maven module", () => {
  const managed = (name) => tag("build/pluginManagement/plugins/plugin", id(name) + dependency(id("a")));
  const cases = [
    ["one of a profile", [tag("profiles/profile", dependency(id("a")))], "a"],
    ["one in the parent's group", [dependency(id("a", "${project.parent.groupId}"))], "a"],
    ["a plugin's own", [tag("build/plugins/plugin", id("x") + dependency(id("a")))], "a"],
    ["an extension", [tag("build/extensions/extension", id("a"))], "a"],
    [
      "no exclusion of a plugin's",
      [tag("build/plugins/plugin", id("x") + dependency(id("y") + tag("exclusions/exclusion", id("a"))))],
      "",
    ],
    ["those of a managed plugin that is used", [managed("x"), tag("build/plugins/plugin", id("x"))], "a"],
    ["those of a managed plugin that always runs", [managed("maven-surefire-plugin")], "a"],
    ["none of a managed plugin that is not used", [managed("maven-jar-plugin-extras")], ""],
    [
      "the first value of a property",
      [tag("properties/n", "a"), tag("profiles/profile/properties/n", "x"), dependency(id("${n}"))],
      "a",
    ],
  ];
  for (const [what, parts, needs] of cases) it(`include ${what}`, () => assert.equal(reactor(parts).needs("b"), needs));

  it("go by a property of maven.config before the pom's own", () => {
    assert.equal(
      reactor([tag("properties/n", "x"), dependency(id("${n}"))], { ".mvn/maven.config": "-q -Dn=a" }).needs("b"),
      "a",
    );
  });

  it("are assumed among the modules that fit an unknown property", () => {
    const files = { "c/pom.xml": pom("x-c-api"), "d/pom.xml": pom("x-d"), "e/pom.xml": pom("e-api") };
    assert.deepEqual(reactor([dependency(id("x-${n}-api"))], files).assumptions, [
      "b/pom.xml: The artifact x-${n}-api has an unknown property. [c]",
    ]);
    assert.deepEqual(reactor([dependency(id("y-${n}"))], files).assumptions, []);
  });

  const folders = {
    sourceDirectory: "build",
    testSourceDirectory: "tests",
    "resources/resource/directory": "build",
    "testResources/testResource/directory": "tests",
  };
  for (const [place, use] of Object.entries(folders))
    it(`include the folder of ${place}`, () =>
      assert.equal(reactor([tag(`build/${place}`, " ${basedir}/../gen ")]).useOf("b", "gen/x"), use));

  it("do not include a folder above the module", () => {
    const files = { "x/y/pom.xml": pom("y", tag("build/resources/resource/directory", "..")) };
    assert.equal(graphOf(files).useOf("x/y", "x/z"), "none");
  });
});

describe("a Maven parent", () => {
  const FILES = { "pom.xml": top(), "a/pom.xml": child("a"), "b/pom.xml": child("b") };
  const reached = (files, path, element) =>
    Object.keys(effectOfEdit(files, path, "</project>", `${tag(element, "x")}</project>`));

  const descriptive =
    "subprojects name description url inceptionYear organization licenses developers contributors mailingLists scm issueManagement ciManagement";
  for (const element of descriptive.split(" "))
    it(`passes on no change to its ${element}`, () => assert.deepEqual(reached(FILES, "pom.xml", element), []));
  it("passes on a change to any other element", () => assert.deepEqual(reached(FILES, "pom.xml", "build"), ["a", "b"]));

  it("is found by its name when another pom lies above", () => {
    assert.deepEqual(
      reached({ "pom.xml": pom("other"), "x/pom.xml": top(), "a/pom.xml": child("a") }, "x/pom.xml", "build"),
      ["a"],
    );
  });

  it("is not a pom of that name in another group", () => {
    assert.deepEqual(reached({ ...FILES, "pom.xml": top().replace("shop", "other") }, "pom.xml", "build"), []);
  });

  it("is not a pom whose version a module only manages", () => {
    const files = { "x/pom.xml": top(), "a/pom.xml": pom("a", tag("dependencyManagement", dependency(id("top")))) };
    assert.deepEqual(reached(files, "x/pom.xml", "build"), []);
  });
});

describe("a Maven package", () => {
  const skipping = (plugin) => tag("build/plugins/plugin", id(plugin) + tag("configuration/skip", "true"));
  const published = [
    ["no setting", "", true],
    ["maven.deploy.skip", tag("properties/maven.deploy.skip", "true"), false],
    ["a deploy plugin that skips", skipping("maven-deploy-plugin"), false],
    ["another plugin that skips", skipping("maven-surefire-plugin"), true],
  ];
  for (const [what, part, isPublished] of published)
    it(`is ${isPublished ? "" : "not "}published with ${what}`, () =>
      assert.equal(reactor([part]).node("b").isPublished, isPublished));

  it("may take its parent's version", () =>
    assert.equal(reactor([tag("version", "${project.parent.version}")]).node("b").version, "7"));

  it("is tested by its folder in the reactor", () => assert.equal(reactor([]).testCommand("a", "b"), "maven -pl a,b"));

  it("is tested through the topmost pom that lists it", () => {
    const files = {
      "j/pom.xml": pom("all", tag("subprojects/subproject", "x")),
      "j/x/pom.xml": pom("x", tag("modules/module", "a/other.xml")),
      "j/x/a/other.xml": pom("a"),
    };
    assert.equal(graphOf(files).testCommand("j/x/a"), "maven -f j/pom.xml -pl x/a/other.xml");
  });

  it("is tested by its own pom outside a reactor", () =>
    assert.equal(graphOf({ "a/pom.xml": pom("a") }).testCommand("a"), "maven -f a/pom.xml -pl ."));
});
