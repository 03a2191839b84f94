// Each case is a repository, and for each change to it the folders that must be selected.
import assert from "node:assert/strict";
import { cases, report } from "../support/affected.js";
import { tag } from "../support/xml.js";

cases(
  "a pnpm workspace",
  {
    "package.json": { private: true, devDependencies: { setup: "workspace:*" } },
    "pnpm-workspace.yaml": "packages:\n  - 'p/*'\n  - '!p/out'\ncatalog:\n  pad: ^1.0.0\n",
    "p/lib/package.json": { name: "@x/lib", dependencies: { pad: "catalog:" } },
    "p/lib/samples/one/package.json": { name: "sample", dependencies: { "@x/lib": "latest" } },
    "p/by-path/package.json": { name: "by-path", dependencies: { other: "file:../lib" } },
    "p/by-alias/package.json": { name: "by-alias", devDependencies: { other: "workspace:@x/lib@*" } },
    "p/beyond/package.json": { dependencies: { "by-alias": "1" } },
    "p/setup/package.json": { name: "setup" },
    "p/out/package.json": { name: "out", dependencies: { "@x/lib": "1" } },
  },
  [
    ["spreads by path and alias, and one step along a test-only edge", "p/lib/a.js", "p/by-alias p/by-path p/lib"],
    ["gives a sample's change to the member around it", "p/lib/samples/one/a.js", "p/by-alias p/by-path p/lib"],
    [
      "makes the sample a package when asked",
      "p/lib/samples/one/a.js",
      "p/lib/samples/one",
      { includePackages: ["p/lib/samples/*"] },
    ],
    ["knows a nameless member", "p/by-alias/a.js", "p/beyond p/by-alias"],
    ["lets the root's tools reach every member", "p/setup/a.js", "p/beyond p/by-alias p/by-path p/lib p/setup"],
    ["follows a catalog entry", ["pnpm-workspace.yaml", "^1", "^2"], "p/by-alias p/by-path p/lib"],
    [
      "selects no member for the root's description",
      ["package.json", "{", '{ "description": "a",'],
      "",
      { unownedFiles: "all" },
    ],
    [
      "selects every member for the root's scripts",
      ["package.json", "{", '{ "scripts": {},'],
      "p/beyond p/by-alias p/by-path p/lib p/setup",
    ],
    [
      "selects every member for an override that no lockfile shows",
      ["pnpm-workspace.yaml", /$/, "overrides: { a: b }"],
      "p/beyond p/by-alias p/by-path p/lib p/setup",
    ],
    ["selects a package that joins", ["pnpm-workspace.yaml", "!p/out", "!p/none"], "p/out"],
  ],
);
cases(
  "a private application at the root",
  { "package.json": { name: "app", private: true }, "docs/package.json": { name: "site" } },
  [
    ["is a package", "src/a.js", "."],
    ["is tested for a loose file, which it may read", "Makefile", "."],
    ["does not explain a loose file", "proto/a.proto", ". docs", { unownedFiles: "all" }],
    ["does not explain a shared script in its language", "scripts/a.js", ". docs", { unownedFiles: "all" }],
    ["does not explain a tool's settings", "eslint.config.js", ". docs", { unownedFiles: "all" }],
    ...["src/a.json", "app/a.tsx", "index.js", "yarn.lock", "e2e/a.json", "package.json"].map((file) => [
      `owns ${file}`,
      file === "package.json" ? [file, "true", "false"] : file,
      ".",
      { unownedFiles: "all" },
    ]),
    ["is not selected by the readme", "README.md", ""],
  ],
);
cases(
  "a workspace whose root is published",
  {
    "package.json": { name: "top", main: "a.js", workspaces: { packages: ["w/**"] }, dependencies: { a: "1" } },
    "w/a/package.json": { name: "a" },
    "w/x/b/package.json": { name: "b" },
  },
  [["tests the root with what it needs, and no more", "w/a/a.js", ". w/a"]],
);
cases(
  "a workspace with members outside its folder",
  {
    "web/package.json": { workspaces: ["a", "../common/*"] },
    "web/a/package.json": { name: "a", dependencies: { b: "*" } },
    "common/b/package.json": { name: "b" },
  },
  [["ties them by name", "common/b/x", "common/b web/a"]],
);
const subspaceLock = (version) =>
  `lockfileVersion: '9.0'\nimporters:\n  ../../../d:\n    dependencies:\n      a: { version: ${version} }\nsnapshots:\n  a@${version}: {}`;
cases(
  "Rush",
  {
    "rush.json":
      '// c\n{ "rushVersion": "5", "projects": [{ "projectFolder": "a" }, { "projectFolder": "b", "tags": [] }, { "projectFolder": "d", "subspaceName": "s", "decoupledLocalDependencies": ["a"] }] }',
    "common/config/rush/subspaces.json": { subspacesEnabled: true },
    "common/config/subspaces/s/pnpm-lock.yaml": subspaceLock("1.0.0"),
    "a/package.json": { name: "a" },
    "b/package.json": { name: "b", peerDependencies: { a: "1" } },
    "c/package.json": { name: "c", dependencies: { a: "1" } },
    "d/package.json": { name: "d", dependencies: { a: "1" } },
    "d/index.js": 'require("a")',
  },
  [
    ["ties only its members by name, and not a decoupled one", "a/a.js", "a b"],
    [
      "reads a subspace's lockfile",
      {
        "common/config/subspaces/s/pnpm-lock.yaml": subspaceLock("1.0.1"),
        "common/config/subspaces/s/repo-state.json": "",
      },
      "d",
      { unownedFiles: "all" },
    ],
    ["gives a project's item to that project", ["rush.json", "[]", '["x"]'], "b"],
    ["gives its own version to all", ["rush.json", '"5"', '"6"'], "a b d"],
  ],
);

const crate = (name, more = "") => `[package]\nname = "${name}"\nversion = "1.0.0"\n${more}`;
cases(
  "a Cargo workspace",
  {
    "Cargo.toml":
      '[workspace]\nmembers = ["c/*"]\nexclude = ["c/out"]\n[workspace.dependencies]\nalias = { package = "a", path = "c/a" }\npad = "1"\n[patch.crates-io]\npatched = { path = "c/patched" }',
    "c/a/Cargo.toml": crate("a"),
    "c/a/fuzz/Cargo.toml": crate("fuzz", '[workspace]\n[dependencies]\na.path = ".."'),
    "c/b/Cargo.toml": crate(
      "b",
      '[target.x.dev-dependencies]\nalias.workspace = true\n[dependencies]\nunlisted.path = "../../unlisted"',
    ),
    "c/patched/Cargo.toml": crate("patched", "[dependencies]\npad.workspace = true"),
    "c/released/Cargo.toml": crate("released", '[dependencies]\na = "0.9"\npatched = "1"'),
    "c/out/Cargo.toml": crate("out"),
    "unlisted/Cargo.toml": crate("unlisted"),
  },
  [
    ["follows inherited paths, and no registry version", "c/a/fuzz/x.rs", "c/a c/b"],
    ["follows a patch", "c/patched/x.rs", "c/patched c/released"],
    ["follows the workspace's entries", ["Cargo.toml", 'pad = "1"', 'pad = "2"'], "c/patched c/released"],
    [
      "takes a path dependency for a member",
      ["Cargo.toml", "[workspace]", "[profile.release]\nlto = true\n[workspace]"],
      "c/a c/b c/patched c/released unlisted",
    ],
  ],
);

const artifact = (name, more = "") => tag("groupId", "${project.groupId}") + tag("artifactId", name) + more;
const needs = (...items) => tag("dependencies", items.map((item) => tag("dependency", item)).join(""));
const pom = (name, parent, more = "") =>
  tag(
    "project",
    (parent
      ? tag("parent", `<groupId>com.azurelake</groupId><artifactId>${parent}</artifactId><version>1</version>`)
      : "<groupId>com.azurelake</groupId><version>1</version>") +
      tag("artifactId", name) +
      more,
  );
const gathers = (...modules) =>
  tag("packaging", "pom") + tag("modules", modules.map((name) => tag("module", name)).join(""));
cases(
  "a Maven reactor",
  {
    "pom.xml": pom(
      "top",
      "",
      `${gathers("kit", "plugins", "bom", "web", "tool", "far")}<properties><kit>kit</kit></properties>`,
    ),
    "kit/pom.xml": pom("kit", "top"),
    "kit/src/it/one/pom.xml": pom("one"),
    "tool/pom.xml": pom("tool", "top", needs(artifact("kit", tag("scope", "test")))),
    "bom/pom.xml": pom("bom", "", `${gathers()}<properties><v>1</v></properties>`),
    "plugins/pom.xml": pom(
      "plugins",
      "top",
      gathers("mail") + needs(artifact("${kit}")) + "<properties><v>1</v></properties><description>a</description>",
    ),
    "plugins/mail/pom.xml": pom("mail", "plugins"),
    "web/pom.xml": pom(
      "web",
      "top",
      tag("packaging", "war") + tag("dependencyManagement", needs(artifact("bom", tag("scope", "import")))),
    ),
    "far/pom.xml": pom(
      "far",
      "top",
      tag("build", tag("plugins", tag("plugin", artifact("tool")))) +
        needs("<groupId>other</groupId><artifactId>web</artifactId>"),
    ),
  },
  [
    ["follows inherited dependencies, and test scope one step", "kit/src/main/x", "kit plugins/mail tool"],
    ["keeps a fixture's change to its module", "kit/src/it/one/x", "kit"],
    ["gives a war a job, and minds the group", "web/src/x", "web"],
    ["follows plugins", "tool/x", "far tool"],
    ["passes a parent's change to its children", ["plugins/pom.xml", "<v>1", "<v>2"], "plugins/mail"],
    [
      "passes on no change to a parent's description",
      ["plugins/pom.xml", "<description>a", "<description>b"],
      "",
      { unownedFiles: "all" },
    ],
    [
      "passes on no change to the order of its modules",
      ["pom.xml", /(<module>kit<.module>)(<module>plugins<.module>)/, "$2$1"],
      "",
    ],
    ["passes a BOM's change to its importers", ["bom/pom.xml", "<v>1", "<v>2"], "web"],
  ],
);
cases(
  "Maven modules that share more than a jar",
  {
    "pom.xml": pom("top", "", gathers("a", "b", "c", "d")),
    "a/pom.xml": pom("a", "top"),
    "b/pom.xml": pom("b", "top", needs(artifact("a", tag("type", "test-jar") + tag("scope", "test")))),
    "c/pom.xml": pom(
      "c",
      "top",
      needs(artifact("a")) +
        "<properties><up>..</up></properties><build><sourceDirectory>${up}/gen</sourceDirectory></build>",
    ),
    "d/pom.xml": "<project><parent/><artifactId>d</artifactId></project>",
  },
  [
    ["pass a change to tests on to the users of their test jar alone", "a/src/test/A.java", "a b"],
    ["take a source folder that a property names for an input", "gen/A.java", "c", { unownedFiles: "all" }],
    ["find a parent that is not named", ["pom.xml", "</project>", "<build/></project>"], "a b c d"],
  ],
);
cases(
  "poms with no reactor",
  { "a/pom.xml": pom("a"), "b/pom.xml": pom("b", "", needs("<artifactId>a</artifactId>")) },
  [["are tied by name", "a/x", "a b"]],
);

cases(
  "a Gradle build in Kotlin",
  {
    "settings.gradle.kts":
      'pluginManagement { includeBuild("logic") }\ninclude(":core-lib", ":app")\nif (x) { include(":tools:cli") }\ninclude(":old")\nproject(":old").name = "kit"\nlistOf("a").forEach { include(":ext-$it"); project(":ext-$it").projectDir = file("ext/$it") }',
    "core-lib/build.gradle.kts": '// project(":app")\n',
    "app/build.gradle.kts": "dependencies { implementation(projects.coreLib)\n constraints { api(projects.kit) } }",
    "tools/cli/build.gradle.kts": 'kotlin { commonTest { dependencies { implementation(project(path = ":app")) } } }',
    "old/build.gradle.kts": "",
    "ext/a/build.gradle.kts": 'plugins { id("conventions") }\ndependencies { api(projects.tools.cli) }',
    "logic/settings.gradle.kts": "",
    "logic/src/main/kotlin/conventions.gradle.kts": 'dependencies { "implementation"(project(":kit")) }',
  },
  [
    ["follows accessors, and a test source set one step", "core-lib/x", "app core-lib tools/cli"],
    ["follows renames, moved folders and convention plugins", "old/x", "ext/a old"],
    ...["gradle/libs.versions.toml", "logic/x.kt", "buildSrc/x.kt"].map((file) => [
      `gives ${file} to all`,
      file,
      "app core-lib ext/a old tools/cli",
    ]),
  ],
);
cases(
  "a Gradle build in Groovy",
  {
    "settings.gradle":
      "include 'a',\n  'b', 'c'\n['d'].each { n ->\n include \"x-${n}\"\n project(\":x-$n\").projectDir = new File(rootDir, \"x/$n\") }",
    "build.gradle":
      "def odd = ~/['\"{]/\nsubprojects { dependencies { testImplementation project(':x-d') } }\nproject(':b') { dependencies { implementation project(':a') } }",
    "c/build.gradle": 'apply from: "$rootDir/scripts/c.gradle"',
    "scripts/c.gradle": "dependencies { api project(':b') }",
    ...Object.fromEntries(["a", "b", "x/d"].map((name) => [`${name}/src/x`, ""])),
  },
  [
    ["reads blocks in the root's script, and applied scripts", "a/x", "a b c"],
    ["applies subprojects to each", "x/d/x", "a b c x/d"],
    ["makes an applied script an input", ["scripts/c.gradle", "api", "implementation"], "c"],
  ],
);

cases(
  "Gradle plugins and catalogs",
  {
    "settings.gradle.kts": 'include(":a", ":b", ":c", ":d", ":e")',
    "gradle/libs.versions.toml":
      '[versions]\nv = "1"\n[libraries]\nmy-pad = { module = "x:pad", version.ref = "v" }\nunit = "x:unit:2"\nlint = "x:lint:3"\ntool = "x:tool:4"\nidle = "x:idle:5"\n[bundles]\nall = ["my-pad"]',
    "a/build.gradle.kts": 'val s = """"$x""""\ndependencies { testImplementation(libs.unit) }',
    "b/build.gradle.kts": 'plugins { id("shop.service") }\ndependencies { api(libs.bundles.all) }',
    "c/build.gradle.kts": "plugins { alias(libs.plugins.shop.feature) }",
    "d/build.gradle.kts": 'apply {\n from("$rootDir/d.gradle")\n}',
    "d.gradle": 'tasks.jar { dependsOn(":c:jar") }\nsourceSets.main.java.srcDir "$rootDir/e/src/shared"',
    "e/build.gradle.kts": 'dependencies { testImplementation(project(":a").sourceSets.test.output) }',
    "e/src/shared/A.txt": "",
    "buildSrc/build.gradle.kts":
      'dependencies { compileOnly(libs.tool) }\ngradlePlugin { plugins { register("f") { id = libs.plugins.shop.feature.get().pluginId\n implementationClass = "shop.Feature" } } }',
    "buildSrc/src/main/kotlin/shop/service.gradle.kts": 'package shop\ndependencies { api(project(":a")) }',
    "buildSrc/src/main/kotlin/shop/Feature.kt":
      'class Feature { fun apply() { dependencies { "api"(project(":b"))\n add("lintChecks", libs.findLibrary("lint").get()) } } }',
  },
  [
    ["follow script plugins, compiled plugins and task paths", "a/src/main/A.kt", "a b c d e"],
    ["pass a change to tests on to their users alone", "a/src/test/A.kt", "a e"],
    ["follow the references of an applied script", "e/src/shared/A.txt", "d e"],
    ["give a version to the users of a bundle that has it", ["gradle/libs.versions.toml", '"1"', '"9"'], "b c d"],
    ["give a test library to the tests", ["gradle/libs.versions.toml", ":2", ":9"], "a e"],
    ["give a library to the users of the plugin that looks it up", ["gradle/libs.versions.toml", ":3", ":9"], "c d"],
    ["give a library of the plugins' own build to all", ["gradle/libs.versions.toml", ":4", ":9"], "a b c d e"],
    ["give a library that nothing is seen to use to all", ["gradle/libs.versions.toml", ":5", ":9"], "a b c d e"],
    ["give the wrapper to all", "gradle/wrapper/gradle-wrapper.properties", "a b c d e"],
    [
      "select only the project that the settings add",
      { "settings.gradle.kts": 'include(":a", ":b", ":c", ":d", ":e", ":f")', "f/x": "" },
      "f",
    ],
    ["give any other change to the settings to all", ["settings.gradle.kts", /$/, "\nplugins { x }"], "a b c d e"],
  ],
);
cases(
  "a composite Gradle build",
  {
    "settings.gradle": "includeBuild 'app'\nincludeBuild 'lib'\nincludeBuild 'other'",
    "lib/settings.gradle": "",
    "lib/build.gradle": "group = 'shop'",
    "app/settings.gradle": "",
    "app/build.gradle": "dependencies { implementation 'shop:lib:1' }",
    "other/settings.gradle": "",
    "other/build.gradle": "dependencies { implementation 'elsewhere:lib:1' }",
  },
  [["ties its builds by group and name", "lib/x", ". app lib"]],
);

const project = (...items) => tag("Project", tag("ItemGroup", items.join("")));
const reference = (path) => `<ProjectReference Include="${path}"/>`;
cases(
  "MSBuild projects",
  {
    "Directory.Build.props": `<Project><Import Project="$([MSBuild]::GetPathOfFileAbove('Common.props', '$(MSBuildThisFileDirectory)eng'))"/></Project>`,
    "eng/Common.props":
      "<Project><PropertyGroup><Root>$([System.IO.Directory]::GetParent($(MSBuildThisFileDirectory)).Parent.FullName)</Root></PropertyGroup><!-- 1 --></Project>",
    "Directory.Build.targets": `<Project><ItemGroup Condition="'$(UsesCore)' == 'true'">${reference("$(Root)\\src\\core\\CORE.csproj")}</ItemGroup></Project>`,
    "Directory.Packages.props":
      '<Project><PropertyGroup><V>1</V></PropertyGroup><ItemGroup><PackageVersion Include="Json" Version="$(V)"/><PackageVersion Include="xunit" Version="5"/></ItemGroup></Project>',
    "src/Core/Core.csproj": project(),
    "src/Cart/Cart.fsproj": "<Project><PropertyGroup><UsesCore>true</UsesCore></PropertyGroup></Project>",
    "src/Tax/Tax.csproj": project(
      "<Compile Include=\"$(Root)/shared/**/*.cs\" Condition=\"'$(TargetFramework)' == 'net8.0'\"/>",
      '<PackageReference Include="json"/>',
      '<None Include="../../README.md" Pack="true"/>',
    ),
    "Azure.B/src/Azure.B.csproj": project(),
    "Azure.B/tests/B.Tests.csproj": project(reference("$(Unknown)/Tax.csproj")),
    "test/Cart.Tests/Cart.Tests.csproj": project(
      reference("../../src/Cart/Cart.fsproj"),
      '<PackageReference Include="xunit"/>',
    ),
    "test/Bench/Bench.csproj": project(),
    "tests/C/C.Tests.csproj": project(reference("../Core.csproj")),
  },
  [
    ["follow a reference from an imported file", "src/Core/a.cs", "src/Cart src/Core"],
    ["follow linked files, and what a package's tests use", "shared/x/Guard.cs", "Azure.B src/Tax"],
    ["do not spread from what is only packed", "README.md", "src/Tax"],
    ["give a test's change to the package that it is named after", "test/Cart.Tests/T.cs", "src/Cart"],
    ["or else to those that it references", "tests/C/T.cs", "src/Core"],
    ["follow a central version", ["Directory.Packages.props", "<V>1", "<V>2"], "Azure.B src/Tax"],
    ["follow a test's central version", ["Directory.Packages.props", '"5"', '"6"'], "src/Cart"],
    ["give an import to all", ["eng/Common.props", "1 -->", "2 -->"], "Azure.B src/Cart src/Core src/Tax test/Bench"],
    ["notice a new Directory.Build.props", { "test/Directory.Build.props": "<Project/>" }, "src/Cart test/Bench"],
  ],
);

const withProperties = (properties, rest = "") => tag("Project", tag("PropertyGroup", properties) + rest);
const solutionLine = (name) => `Project("{F}") = "${name}", "${name}\\${name}.csproj", "{${name}}"\r\nEndProject\r\n`;
cases(
  "MSBuild projects whose references vary",
  {
    "Directory.Build.targets": `<Project><ItemGroup Condition="'$(IsPackable)' == 'true'">${reference("../Rules/Rules.csproj")}</ItemGroup></Project>`,
    "common.props": project(reference("../Log/Log.csproj")),
    "All.sln": `${solutionLine("Win")}${solutionLine("Posix")}Global\r\n\t\tDebug|Any = Debug|Any\r\n\t\t{Posix}.Debug|Any.Build.0 = Debug|Any\r\n`,
    "All.slnx": '<Solution>\n<Project Path="Log/Log.csproj" />\n</Solution>',
    ...Object.fromEntries(
      ["Rules", "Log", "Win", "Posix"].map((name) => [
        `${name}/${name}.csproj`,
        withProperties("<IsPackable>false</IsPackable>"),
      ]),
    ),
    "App/App.csproj": withProperties(
      `<Back>Posix</Back><Back Condition="'$(OS)' == 'Windows_NT'">Win</Back><File>$(Back).csproj</File>`,
      `<Import Project="$(SolutionDir)common.props" Condition="Exists('$(SolutionDir)common.props')"/><ItemGroup>${reference("../x/$(File)")}</ItemGroup>`,
    ),
  },
  [
    ["allow for the SDK's defaults", "Rules/a.cs", "App Rules"],
    ["follow the value of a plain build", "Posix/a.cs", "App Posix"],
    ["follow the value of another system", "Win/a.cs", "App Win"],
    ["find an import above the project", "Log/a.cs", "App Log"],
    [
      "select the project that joins a solution",
      ["All.sln", "Global", `${solutionLine("Log")}Global`],
      "Log",
      { unownedFiles: "all" },
    ],
    ["select the project whose configuration changes", ["All.sln", "Build.0", "Other"], "Posix"],
    [
      "select a solution's projects for a new configuration",
      ["All.sln", "Global", "Global\r\nRelease|Any = Release|Any"],
      "Posix Win",
    ],
    ["select the project that joins a .slnx", ["All.slnx", "</S", '<Project Path="Win/Win.csproj" />\n</S'], "Win"],
  ],
);

cases(
  "Python projects",
  {
    "pyproject.toml": '[tool.uv.workspace]\nmembers = ["w/*"]',
    "w/core/pyproject.toml": '[project]\nname = "My_Core"',
    "w/cli/pyproject.toml":
      '[project]\nname = "cli"\ndynamic = ["dependencies"]\n[tool.hatch.metadata.hooks.v]\ndependencies = ["my.core=={{ version }}"]',
    "w/pinned/pyproject.toml":
      '[project]\nname = "pinned"\ndependencies = ["my-core"]\n[tool.uv.sources]\nmy-core = { index = "x" }',
    "poetry/pyproject.toml":
      '[tool.poetry]\nname = "p"\n[tool.poetry.group.test.dependencies]\nother = { path = "../w/cli" }',
    "script/setup.py": 'NEEDS = ["p>=1; x"]\nsetup(name="s", install_requires=NEEDS)',
    "config/setup.cfg": "[metadata]\nname = c\n[options]\ninstall_requires = file: ../req/base.txt",
    "req/base.txt": "-r more.txt",
    "req/more.txt": "s # comment",
    "user/setup.py": 'setup(name="user")',
    "user/dev_requirements.txt": "-e ../config\npytest",
  },
  [
    ["follow hooks and paths, and not an index", "w/core/x", "poetry w/cli w/core"],
    ["follow names and requirement files", "poetry/x", "config poetry script user"],
    ["take a requirement file for an input", "req/more.txt", "config user"],
  ],
);

cases(
  "Python projects with lockfiles of their own",
  {
    "a/pyproject.toml": '[project]\nname = "a"',
    "b/pyproject.toml": '[project]\nname = "b"\ndependencies = ["a"]',
    "b/uv.lock": '[[package]]\nname = "a"\nsource.registry = "x"',
    "c/pyproject.toml": '[project]\nname = "c"\ndependencies = ["a"]',
    "c/uv.lock": '[[package]]\nname = "a"\nsource.editable = "../a"',
  },
  [["do not see what they take from a registry", "a/x", "a c"]],
);

cases(
  "Go modules",
  {
    "go.work": "use (\n\t./a\n\t./b // c\n)",
    "a/go.mod": "module x/a",
    "a/testdata/go.mod": "module fixture",
    "b/go.mod": "module x/b\nrequire (\n\tx/a v1.0.0 // indirect\n)",
    "c/go.mod": "module x/c\ngo 1.22\nrequire x/b v1.0.0\nreplace x/b => ../b\nreplace x/d => ../d",
    "d/go.mod": "module x/d\nrequire x/a v1.0.0",
  },
  [
    ["follow go.work and replace, and no published version", "a/x.go", "a b c"],
    ["keep a fixture's change to its module", "a/testdata/x", "a"],
    ["ignore a replacement that nothing requires", "d/x", "d"],
    ["take go.work for an input", ["go.work", "use (", "go 1.22\nuse ("], "a b c"],
    ["select only the module that joins go.work", ["go.work", "// c", "\n./d"], "d"],
  ],
);
cases("a Go module in the root", { "go.mod": "module r", "a/go.mod": "module a" }, [
  ["owns the Go files among its tools", "tools/x/main.go", ".", { unownedFiles: "all" }],
]);
cases(
  "vcpkg ports",
  {
    "a/vcpkg.json": { name: "a" },
    "a/vcpkg/vcpkg.json": "# template",
    "b/vcpkg.json": { name: "b", dependencies: ["z", { name: "a" }] },
  },
  [["are tied by name", "a/vcpkg/x", "a b"]],
);
cases(
  "Xcode projects",
  { "a/a.xcodeproj/project.pbxproj": "", "b/b.xcodeproj/project.pbxproj": "path = a.framework;" },
  [["are tied by name", "a/x", "a b"]],
);

describe("what cannot be resolved", () => {
  const unresolved = {
    "a computed setup.py": [
      { "a/setup.py": 'setup(name="a")', "b/setup.py": 'setup(name="b", install_requires=load())' },
      /b\/setup\.py: setup\.py computes/,
    ],
    "an extended list": [
      {
        "a/setup.py": 'setup(name="a")',
        "b/setup.py": 'R = ["x"]\nif y:\n  R.append(z)\nsetup(name="b", install_requires=R)',
      },
      /computes install_requires/,
    ],
    "a computed name": [
      { "a/setup.py": "setup(name=about())", "b/setup.py": 'setup(name="b", install_requires=["x"])' },
      /a\/setup\.py: Its name is computed/,
    ],
    "dynamic dependencies": [
      { "a/setup.py": 'setup(name="a")', "b/pyproject.toml": '[project]\nname = "b"\ndynamic = ["dependencies"]' },
      /are dynamic/,
    ],
    "a Maven property": [
      { "a/pom.xml": pom("a"), "b/pom.xml": pom("b", "", needs(artifact("${what}"))) },
      /\$\{what\} has an unknown property/,
    ],
    "a Gradle loop": [
      {
        "settings.gradle": "include 'a', 'b'",
        "a/build.gradle": "",
        "b/build.gradle": "dependencies {\nnames().each { api project(it) } }",
      },
      /b\/build\.gradle:2: The project/,
    ],
    "computed Gradle settings": [
      {
        "settings.gradle": "dirs().each { include it.name }",
        "a/a.gradle": "",
        "b/build.gradle": "dependencies { api project(':libs:a') }",
      },
      /projects are computed/,
    ],
    "an MSBuild item list": [
      { "a/a.csproj": project(), "b/b.csproj": project(reference("@(Libraries)")) },
      /ProjectReference is computed/,
    ],
    "a missing import": [
      { "a/a.csproj": project(), "b/b.csproj": '<Project><Import Project="$(Eng)/x.props"/></Project>' },
      /import \$\(Eng\)\/x\.props/,
    ],
    "a broken manifest": [
      { "a/package.json": { name: "a" }, "b/package.json": "{" },
      /b\/package\.json:1:2: Invalid JSON/,
    ],
  };
  for (const [what, [files, warning]] of Object.entries(unresolved)) {
    it(`selects more for ${what}, and says so`, async () => {
      const { packages, warnings } = await report(files, { "a/x": "" });
      assert.deepEqual(
        packages.map(({ path }) => path),
        ["a", "b"],
      );
      assert.match(warnings.at(-1).message, warning);
    });
  }
});
