import assert from "node:assert/strict";
import { effectOfEdit, graphOf } from "../../support/graph.js";

const build = (settings, files) => graphOf({ "settings.gradle": settings, "a/x": "", "b/x": "", "c/x": "", ...files });
const INCLUDED = "include 'a', 'b', 'c'";

describe("the projects of Gradle settings", () => {
  const cases = [
    ...["listOf", "setOf", "arrayOf", "mutableListOf", "sequenceOf"].map(
      (maker) => `${maker}("a", "b").forEach { include(it) }`,
    ),
    'settings.include(":a", ":b",)',
    'for (name in ["a", "b"]) { include name }',
    'for (String name : ["a", "b"]) { include ":" + name }',
    ...["val", "var", "def", "String", "final", ""].map((keyword) => `${keyword} names = ["a", "b"]\ninclude(names)`),
    'def one = "a"\ninclude "${ one }", "\\b"',
    'def n = "b"\n["a"].each { n -> include n }\ninclude n',
    'include(["a"] + ["b"] + [])',
    '#!/usr/bin/env gradle\ninclude "a" /* include "c" */\ninclude "b" // , "c"',
    'fun include(name: String) {}\ndef include(name) {}\nfiles.include("c")\ninclude("a", "b")',
  ];
  for (const settings of cases)
    it(`are read from ${JSON.stringify(settings)}`, () => {
      const { packages, problems } = build(settings);
      assert.deepEqual({ packages, problems }, { packages: ["a", "b"], problems: [] });
    });

  const folders = [
    'file("x/y")',
    'new java.io.File(settingsDir, "x/y")',
    '"$rootDir/x/y" as File',
    'file("${rootProject.projectDir}/x/y")',
    'file("x/" + y)',
    'rootDir.resolve("x").resolve(y)',
  ];
  for (const folder of folders)
    it(`may be moved to ${folder}`, () => {
      assert.deepEqual(
        build(`def y = "y"\ninclude "a"\nproject(":a").projectDir = ${folder}`, { "x/y/z": "" }).packages,
        ["x/y"],
      );
    });

  it("may have a name that goes on after a variable", () => {
    assert.deepEqual(build('val n = "a"\ninclude("$n.core")', { "a.core/x": "" }).packages, ["a.core"]);
  });

  it("may come from an applied script", () => {
    assert.deepEqual(
      build("apply from: 'more.gradle'\napply from: 'gone.gradle'", { "more.gradle": "include 'a'" }).packages,
      ["a"],
    );
  });

  it("may lie beside the build", () =>
    assert.deepEqual(graphOf({ "top/settings.gradle": "includeFlat 'a'", "a/x": "" }).packages, ["a"]));

  it("may name their build file", () => {
    const graph = build("include 'a'\nproject(':a').buildFileName = 'own.gradle'", {
      "a/build.gradle": "",
      "a/own.gradle": "",
    });
    assert.equal(graph.node("a").manifest, "a/own.gradle");
  });

  it("prefer a script that is named after them", () => {
    assert.equal(build("include 'a'", { "a/0.gradle": "", "a/a.gradle": "" }).node("a").manifest, "a/a.gradle");
  });

  it("include the root, under its name, when it has source", () => {
    const graph = build("rootProject.name = 'shop'\ninclude 'a'", { "src/x": "" });
    assert.deepEqual(graph.packages, ["a", "."]);
    assert.equal(graph.node(".").name, "shop");
  });

  it("are one for a build file that stands alone", () =>
    assert.equal(graphOf({ "x/app/build.gradle": "" }).node("x/app").name, "app"));

  const computed = [
    "include(find())",
    'def n = ["a"]; n += "b"; include n',
    'def n = ["a"]; n << "b"; include n',
    'def n = ["a"]; n.add("b"); include n',
    "project(':z').name = 'y'",
    "include 'a'; project(':a').projectDir = find()",
    "rootProject.children.first().name = 'y'",
  ];
  for (const settings of computed)
    it(`are guessed, with a warning, for ${settings}`, () => {
      assert.deepEqual(build(`\n${settings}`).problems, [
        "settings.gradle:2: The projects are computed. Each folder with a build file is taken for a project.",
      ]);
    });

  for (const settings of ["rootProject.name = find()", "include 'a'; project(':a').buildFileName = find()"])
    it(`need no guess for ${settings}`, () => assert.deepEqual(build(settings).problems, []));
});

describe("a Gradle script that cannot be read", () => {
  const problemOf = (script) => build(INCLUDED, { "a/build.gradle": script }).problems;
  it("names a bracket that is never closed", () =>
    assert.deepEqual(problemOf("\na {\n"), ["a/build.gradle:2: This { is never closed."]));
  it("names a bracket that closes nothing", () =>
    assert.deepEqual(problemOf("\n)"), ["a/build.gradle:2: This ) closes nothing."]));

  it("is one with 200 open brackets", () => {
    const nested = (depth) => "(".repeat(depth) + ")".repeat(depth);
    assert.deepEqual(problemOf(nested(199)), []);
    assert.deepEqual(problemOf(nested(200)), ["a/build.gradle:1: The script is nested too deeply."]);
  });

  it("leaves each build file a project when it is the settings", () => {
    assert.deepEqual(build("include(", { "a/build.gradle": "", "b/b.gradle": "", "c/other.gradle": "" }).packages, [
      "a",
      "b",
    ]);
  });
});

describe("the dependencies of a Gradle project", () => {
  const withScript = (script, files) => build(INCLUDED, { "c/build.gradle": script, ...files });
  const cases = {
    "api findProject(':a')": "a",
    "api project(path: ':a', configuration: 'shadow')": "a",
    "api project(configuration: 'shadow', path: ':a')": "a",
    'api(project(mapOf("path" to ":a")))': "a",
    "api projects.a.dependencyProject": "a",
    "api rootProject": ".",
    "api rootProject.files('x')": "",
    "api project(':gone')": "",
    "add('testImplementation', project(':a'))": "a (tests)",
    "androidTestImplementation project(':a')": "a (tests)",
    "testFixturesApi project(':a')": "a",
    "api testFixtures(project(':a'))": "a",
    "latestApi project(':a')": "a",
    "constraints { api project(':a') }": "",
  };
  for (const [line, needs] of Object.entries(cases))
    it(`are "${needs}" for ${line}`, () => {
      const graph = withScript(`dependencies {\n${line}\n}`);
      assert.equal(graph.needs("c"), needs);
      assert.deepEqual(graph.assumptions, []);
    });

  for (const expression of [":${project.name}-api", "${project.path}-api"])
    it(`may be named after the project, as ${expression}`, () => {
      const script = `dependencies { api project("${expression}") }`;
      assert.equal(build("include 'c', 'c-api'", { "c-api/x": "", "c/build.gradle": script }).needs("c"), "c-api");
    });

  it("may be given from the project itself", () => {
    const files = {
      "build.gradle": "dependencies { api project('a') }",
      "a/build.gradle": "dependencies { api project('b') }",
      "a/b/x": "",
    };
    const graph = build("include 'a:b', 'b'", files);
    assert.equal(graph.needs("."), "a");
    assert.equal(graph.needs("a"), "a/b");
  });

  const blocks = {
    allprojects: "a",
    subprojects: "a",
    "configure(libraries)": "a",
    "project(':b')": "",
    "project(find())": "a",
  };
  for (const [block, needs] of Object.entries(blocks))
    it(`are "${needs}" when the root adds one in ${block}`, () => {
      assert.equal(
        withScript("", { "build.gradle": `${block} { dependencies { api project(':a') } }` }).needs("c"),
        needs,
      );
    });

  it("do not come from a sibling's subprojects block", () => {
    assert.equal(
      withScript("", { "b/build.gradle": "subprojects { dependencies { api project(':a') } }" }).needs("c"),
      "",
    );
  });

  for (const script of [
    "subprojects.each { api it }",
    "dependencies { allprojects.each { add(it) } }",
    "childProjects.each { implementation it }",
  ])
    it(`are assumed for ${script}`, () => {
      assert.deepEqual(withScript(script).assumptions, [
        "c/build.gradle:1: The project that this names is computed. [. a b c]",
      ]);
    });

  it("are not assumed for a loop that adds none", () =>
    assert.deepEqual(withScript("subprojects.each { println it }").assumptions, []));

  it("are assumed among the projects that fit a computed name", () => {
    const among = (name) =>
      build("include 'c', 'x-a-api', 'x-b', 'y-api'", {
        "x-a-api/x": "",
        "x-b/x": "",
        "y-api/x": "",
        "c/build.gradle": `dependencies { api project("${name}") }`,
      }).assumptions[0].replace(/.* \[/, "[");
    assert.equal(among(":x-${n}-api"), "[x-a-api]");
    assert.equal(among(":z-${n}"), "[. c x-a-api x-b y-api]");
  });

  for (const file of [
    "build.gradle",
    "gradle.properties",
    "gradlew",
    "gradlew.bat",
    "buildSrc/x",
    "a/gradle.properties",
    "a/build.gradle",
  ])
    it(`include the file ${file}`, () => {
      assert.equal(
        build("include 'a:b'", { "build.gradle": "", "a/build.gradle": "", "a/b/x": "" }).useOf("a/b", file),
        "build",
      );
    });

  it("come from an own plugin that a catalog's shorter alias names", () => {
    const files = {
      "buildSrc/build.gradle": "",
      "buildSrc/src/main/groovy/com.shop.base.gradle": "dependencies { api project(':a') }",
    };
    assert.equal(withScript("plugins { alias(libs.plugins.shop.base) }", files).needs("c"), "a");
    assert.equal(withScript("plugins { id 'shop.base' }", files).needs("c"), "");
  });

  it("come from no build that only gives plugins", () => {
    assert.deepEqual(
      build("pluginManagement { includeBuild 'b' }\ninclude 'a'", { "b/settings.gradle": "" }).packages,
      ["a"],
    );
  });
});

describe("a composite Gradle build's modules", () => {
  const composite = (script, settings = "") =>
    graphOf({
      "settings.gradle": `includeBuild 'app'\nincludeBuild('lib') { ${settings} }`,
      "lib/settings.gradle": "",
      "lib/gradle.properties": "group=shop",
      "apart/settings.gradle": "",
      "app/settings.gradle": "",
      "app/build.gradle": `dependencies { ${script} }`,
      "app/gradle/libs.versions.toml":
        '[libraries]\ntext = "shop:lib:1"\nmodule = { module = "shop:lib" }\nparts = { group = "shop", name = "lib" }',
    }).needs("app");

  for (const alias of ["text", "module", "parts"])
    it(`may be named by a catalog's ${alias}`, () => assert.equal(composite(`api libs.${alias}`), "lib"));
  it("may serve only tests", () => assert.equal(composite("testApi 'shop:lib'"), "lib (tests)"));
  it("are not those of another group", () => assert.equal(composite("api 'other:lib'"), ""));
  it("are not those of a build that is not included", () => assert.equal(composite("api 'shop:apart'"), ""));
  it("may stand in for another module", () => {
    assert.equal(
      composite("api 'x:y:1'", "dependencySubstitution { substitute module('x:y') using project(':') }"),
      "lib",
    );
  });
});

describe("a Gradle version catalog", () => {
  const FILE = "gradle/libs.versions.toml";
  const CATALOG =
    '[metadata]\nformat = "1"\n[versions]\njdk = "17"\n[libraries]\nmy_pad = "x:pad:2"\nmy = "x:my:3"\n[bundles]\nweb = ["my"]\n[plugins]\nfmt = { id = "x", version = "4" }';
  const USES_ALL = "use(libs.versions.jdk, libs.my.pad, libs.my, libs.bundles.web, libs.plugins.fmt)";
  const effectOn = (script, from, to, settings = "") =>
    effectOfEdit(
      {
        "settings.gradle": `include 'a', 'b'\n${settings}`,
        [FILE]: CATALOG,
        "a/build.gradle": script,
        "b/build.gradle": USES_ALL,
      },
      FILE,
      from,
      to,
    ).a;
  const cases = [
    ["libs.versions.jdk.get()", "17", "21", "jdk 17 to 21"],
    ['findVersion("jdk")', "17", "21", "jdk 17 to 21"],
    ['findLibrary("my-pad")', ":2", ":9", "my_pad 2 to 9"],
    ['findBundle("web")', ":3", ":9", "my 3 to 9"],
    ['findPlugin("fmt")', '"4"', '"9"', "fmt 4 to 9"],
    ["findLibrary(name)", '"4"', '"9"', "fmt 4 to 9"],
    ['findLibrary("my-$name")', '"4"', '"9"', "fmt 4 to 9"],
    ["constraints { api libs.my }", ":3", ":9", "my 3 to 9"],
    ["libs.my.pad", ":3", ":9", undefined],
    ['findLibrary("my")', ":2", ":9", undefined],
    ["", '"1"', '"2"', "its settings changed"],
  ];
  for (const [script, from, to, effect] of cases)
    it(`gives ${effect ?? "nothing"} to a script with ${script || "no use of it"}`, () =>
      assert.equal(effectOn(script, from, to), effect));

  it("gives what the settings use to every project", () =>
    assert.equal(effectOn("", "17", "21", "use(libs.versions.jdk)"), "jdk 17 to 21"));
});

describe("a Gradle package", () => {
  const withScript = (script, files) => build(INCLUDED, { "a/build.gradle": script, ...files });
  const versions = [
    ['project.version = "1"', {}, "1"],
    ['if (x) { version "1" }', {}, "1"],
    ['checkstyle { version = "9" }', {}, ""],
    ["version = find()", { "gradle.properties": "VERSION_NAME = 2" }, "2"],
    ["", { "gradle.properties": "version=2", "a/gradle.properties": "version: 3" }, "3"],
  ];
  for (const [script, files, version] of versions)
    it(`has the version "${version}" with ${script} ${Object.values(files)}`, () =>
      assert.equal(withScript(script, files).node("a").version, version));

  it("is published under its POM_ARTIFACT_ID", () => {
    assert.equal(withScript("", { "a/gradle.properties": "POM_ARTIFACT_ID=cart" }).node("a").publishedName, "cart");
  });

  it("is not published when only others apply a plugin for that", () => {
    const graph = withScript("plugins { id 'java'\n id 'maven-publish' }");
    assert.equal(graph.node("a").isPublished, true);
    assert.equal(graph.node("b").isPublished, false);
  });

  it("is published when none applies such a plugin", () => assert.equal(withScript("").node("b").isPublished, true));

  for (const plugin of ["java-platform", "version-catalog"])
    it(`is not a project with the plugin ${plugin}`, () =>
      assert.deepEqual(withScript(`apply plugin: '${plugin}'`).packages, ["b", "c"]));

  it("is tested by its task", () => {
    assert.equal(withScript("plugins { kotlin('multiplatform') }").testCommand("a", "b"), "gradle :a:allTests :b:test");
    assert.equal(graphOf({ "x/build.gradle": "" }).testCommand("x"), "gradle -p x :test");
  });
});
