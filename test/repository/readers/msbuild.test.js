import assert from "node:assert/strict";
import { effectOfEdit, graphOf } from "../../support/graph.js";

const project = (...parts) => `<Project>${parts.join("")}</Project>`;
const properties = (content, condition = "") => `<PropertyGroup Condition="${condition}">${content}</PropertyGroup>`;
const items = (content, condition = "") => `<ItemGroup Condition="${condition}">${content}</ItemGroup>`;
const reference = (path, condition = "") => items(`<ProjectReference Include="${path}" Condition="${condition}"/>`);
const LIBRARIES = { "a/A.csproj": project(), "b/B.csproj": project() };
const withApp = (parts, files) => graphOf({ ...LIBRARIES, "app/App.csproj": project(...parts), ...files });
const ON_WINDOWS = "'$(OS)' == 'Windows_NT'";

describe("the references of an MSBuild project", () => {
  const CHOSEN = reference("../$(L)/$(L).csproj");
  const choose = (first) =>
    `<Choose><When Condition="${first}">${properties("<L>a</L>")}</When><Otherwise>${properties("<L>b</L>")}</Otherwise></Choose>`;
  const cases = [
    ["a list", [reference(" ..\\a\\A.csproj ; ;../b/B.csproj")], "a, b"],
    ["a wildcard, in any letter case", [reference("../*/a.CSPROJ")], "a"],
    ["no item whose condition is false", [reference("../a/A.csproj", "'a' == 'b'")], ""],
    [
      "no item in a group whose condition is false",
      [items('<ProjectReference Include="../a/A.csproj"/>', "false")],
      "",
    ],
    ["no item that only removes", [items('<ProjectReference Remove="../a/A.csproj"/>')], ""],
    ["the last value of a property", [properties("<L>a</L><L> b </L>"), CHOSEN], "b"],
    ["no value whose condition is false", [properties('<L>a</L><L Condition="false">b</L>'), CHOSEN], "a"],
    [
      "each value that a property may have",
      [properties("<L>a</L>"), properties("<L>b</L>", ON_WINDOWS), CHOSEN],
      "a, b",
    ],
    [
      "a default, where no earlier value is set",
      [properties(`<L Condition="'$(L)' == ''">a</L><L Condition="'$(L)' == ''">b</L>`), CHOSEN],
      "a",
    ],
    ["the When that holds", [choose("true"), CHOSEN], "a"],
    ["the Otherwise when none holds", [choose("false"), CHOSEN], "b"],
    ["both branches of an undecided choice", [choose(ON_WINDOWS), CHOSEN], "a, b"],
    [
      "an item that hangs on an undecided property",
      [choose(ON_WINDOWS), reference("../a/A.csproj", "'$(L)' == 'a'"), reference("../b/B.csproj", "'$(L)' == 'b'")],
      "a, b",
    ],
    ["an item whose file exists", [reference("../a/A.csproj", "Exists('..\\A\\a.csproj')")], "a"],
    ["no item whose file does not exist", [reference("../a/A.csproj", "Exists('none.props')")], ""],
  ];
  for (const [what, parts, needs] of cases)
    it(`follow ${what}`, () => assert.equal(withApp(parts).needs("app"), needs));

  const varying =
    "TargetFramework TargetFrameworkIdentifier TargetFrameworkVersion TargetFrameworkMoniker Configuration Platform OS RuntimeIdentifier";
  for (const name of varying.split(" "))
    it(`count for every ${name}`, () => {
      assert.equal(
        withApp([properties(`<${name}>x</${name}>`), reference("../a/A.csproj", `'$(${name})' == 'y'`)]).needs("app"),
        "a",
      );
    });

  const setElsewhere = (name, value) =>
    withApp([reference("../a/A.csproj", `'$(${name})' == 'y'`)], {
      "b/B.csproj": project(properties(`<${name}>${value}</${name}>`)),
    }).needs("app");
  for (const name of "IsPackable IsPublishable OutputType AssemblyName RootNamespace PackageId Language LangVersion".split(
    " ",
  ))
    it(`allow for the SDK's default of ${name}`, () => assert.equal(setElsewhere(name, "x"), "a"));
  it("take a property that only other projects set for empty", () =>
    assert.equal(setElsewhere("LanguagePack", "x"), ""));
  it("allow for a default of a property that others turn off", () =>
    assert.equal(setElsewhere("Lint", " False "), "a"));

  it("follow 64 values of a property, and assume every project for more", () => {
    const withValues = (count) =>
      withApp([
        properties(Array.from({ length: count }, (_, i) => `<V Condition="${ON_WINDOWS}">${i}</V>`).join("")),
        reference("../x/$(V).csproj"),
      ]);
    assert.deepEqual(withValues(64).assumptions, []);
    assert.deepEqual(withValues(65).assumptions, ["app/App.csproj: A ProjectReference is computed. [a app b]"]);
  });

  it("go by the path when two projects have one name", () => {
    assert.equal(withApp([reference("../C/a.csproj")], { "c/A.csproj": project() }).needs("app"), "c");
  });

  it("take the folder of a C++ project for an input", () => {
    assert.equal(withApp([reference("../native/N.vcxproj")]).useOf("app", "native/a.cpp"), "build");
  });
});

describe("the imports of an MSBuild project", () => {
  const imports = (path, more = "") => `<Import Project="${path}" ${more}/>`;
  const NEEDS_A = project(reference("../a/A.csproj"));
  const followed = {
    "a path in another letter case": imports("..\\ENG\\X.props"),
    "a wildcard": imports("../eng/*.PROPS"),
    "a group": `<ImportGroup>${imports("../eng/x.props")}</ImportGroup>`,
    "a folder that only a build knows": imports("$(SolutionDir)\\eng\\x.props"),
    "a search of the folders above": imports(
      "$([MSBuild]::GetDirectoryNameOfFileAbove('.', 'eng\\x.props'))/eng/x.props",
    ),
    "the one value of a property that leads to a file":
      properties(`<F>none</F><F Condition="${ON_WINDOWS}">x</F>`) + imports("../eng/$(F).props"),
  };
  for (const [what, part] of Object.entries(followed))
    it(`follow ${what}`, () => {
      const graph = withApp([part], { "eng/x.props": NEEDS_A, "eng/y.targets": project(reference("../b/B.csproj")) });
      assert.equal(graph.needs("app"), "a");
      assert.deepEqual(graph.assumptions, []);
    });

  const outside = [
    "MSBuildToolsPath",
    "MSBuildBinPath",
    "MSBuildExtensionsPath32",
    "MSBuildSDKsPath",
    "VSToolsPath",
    "VCTargetsPath",
    "NuGetPackageRoot",
    "PkgJson",
    "BaseIntermediateOutputPath",
    "OutputPath",
    "NETCoreSdkDir",
    "FSharpTargetsPath",
  ];
  const excused = [
    ...outside.map((name) => imports(`$(${name})/x.props`)),
    imports("../packages/J.1/build/x.props"),
    imports("Sdk.props", 'Sdk="Microsoft.NET.Sdk"'),
    imports("x.props", `Condition="${ON_WINDOWS}"`),
    imports("../../above.props"),
  ];
  for (const part of excused) it(`need no file for ${part}`, () => assert.deepEqual(withApp([part]).assumptions, []));

  it("name the file that holds one that is missing", () => {
    assert.deepEqual(
      withApp([imports("../eng/x.props")], { "eng/x.props": project(imports("gone.props")) }).assumptions,
      ["eng/x.props: The import gone.props cannot be found. [a app b]"],
    );
  });

  const reserved = {
    MSBuildProjectName: "App",
    MSBuildProjectFile: "App.csproj",
    MSBuildProjectExtension: ".csproj",
    MSBuildThisFile: "Directory.Build.props",
    MSBuildThisFileName: "Directory.Build",
    "MSBuildThisFileFullPath.EndsWith('/Directory.Build.props')": "true",
    "MSBuildProjectDirectory.EndsWith('/app')": "true",
  };
  for (const [name, value] of Object.entries(reserved))
    it(`see $(${name}) as ${value}`, () => {
      assert.equal(
        withApp([], { "Directory.Build.props": project(properties(`<Version>$(${name})</Version>`)) }).node("app")
          .version,
        value,
      );
    });
});

describe("the files that an MSBuild project uses", () => {
  const cases = [
    ['<Compile Include="..\\shared\\A.cs"/>', "shared/a.cs", "build"],
    ['<Content Include="../shared/*.JSON"/>', "shared/a.json", "build"],
    ['<Content Include="../shared/*.json"/>', "shared/a.cs", "none"],
    ['<Compile Include="../shared/$(Kind).cs"/>', "shared/a.cs", "build"],
    ['<Compile Include="$(Common)\\Guard.CS"/>', "any/guard.cs", "build"],
    ['<Compile Include="$(Common)/Guard.cs"/>', "any/Other.cs", "none"],
    ['<Content Include="$(Common)/a.json"/>', "any/a.json", "none"],
    ['<None Include="../a.png"><Pack>true</Pack></None>', "a.png", "none"],
    ['<SourceRoot Include="../shared/"/>', "shared/a.cs", "none"],
    ['<Folder Include="../shared/"/>', "shared/a.cs", "none"],
    ['<Reference Include="../shared/a.dll"/>', "shared/a.dll", "none"],
    ['<AnalyzerReference Include="../shared/a.dll"/>', "shared/a.dll", "build"],
    ["", "global.json", "build"],
    ["", "NuGet.config", "build"],
    ["", "Directory.Build.rsp", "build"],
  ];
  for (const [item, file, use] of cases)
    it(`${use === "none" ? "leave out" : "include"} ${file} with ${item || "no item"}`, () =>
      assert.equal(withApp([items(item)]).useOf("app", file), use));
});

describe("a .NET package", () => {
  const app = (...parts) => withApp(parts).node("app");
  const versions = {
    "<VersionPrefix>1.0</VersionPrefix>": "1.0",
    "<VersionPrefix>1.0</VersionPrefix><VersionSuffix>rc</VersionSuffix>": "1.0-rc",
    "<VersionSuffix>rc</VersionSuffix>": "",
    "<PackageVersion>2</PackageVersion>": "2",
    "<Version>$(Build)</Version>": undefined,
    [`<Version>1</Version><Version Condition="${ON_WINDOWS}">2</Version>`]: "1",
  };
  for (const [content, version] of Object.entries(versions))
    it(`has the version "${version}" with ${content}`, () => assert.equal(app(properties(content)).version, version));

  const uses = (name, condition) => items(`<PackageReference Include="${name}"/>`, condition);
  const published = [
    ["", true],
    [properties("<IsPackable>false</IsPackable>"), false],
    [properties("<IsPackable>false</IsPackable>", ON_WINDOWS), true],
    [properties("<OutputType>WinExe</OutputType>"), false],
    [properties("<OutputType>Exe</OutputType><PackAsTool>true</PackAsTool>"), true],
    [properties("<OutputType>Exe</OutputType><IsPackable>True</IsPackable>"), true],
    ...["Microsoft.NET.Test.Sdk", "xunit", "xunit.v3", "MSTest", "TUnit"].map((name) => [
      uses("Json") + uses(name),
      false,
    ]),
    [uses("xunit.assert"), true],
    [uses("xunit", ON_WINDOWS), true],
    [uses("xunit") + properties("<IsTestProject>false</IsTestProject>"), true],
  ];
  for (const [part, isPublished] of published)
    it(`is ${isPublished ? "" : "not "}published with ${part || "no setting"}`, () =>
      assert.equal(app(part).isPublished, isPublished));

  for (const sdk of ["Web", "Worker", "BlazorWebAssembly"])
    it(`is not published with the ${sdk} SDK`, () => {
      assert.equal(graphOf({ "a/A.csproj": `<Project Sdk="Microsoft.NET.Sdk.${sdk}"/>` }).node("a").isPublished, false);
    });

  it("has the readme that an item packs", () => {
    const named = properties("<PackageReadmeFile>docs\\README.md</PackageReadmeFile>");
    assert.equal(app(named, items('<None Include="a.png"/><None Include="..\\readme.md"/>')).readme, "readme.md");
    assert.equal(app(named).readme, "app/docs/README.md");
    assert.equal(app().readme, undefined);
  });
});

describe("a .NET test project", () => {
  const testedBy = (path, ...parts) => graphOf({ ...LIBRARIES, [path]: project(...parts) }).testCommand("a");
  for (const path of [
    "a/x/Other.UnitTests.csproj",
    "c/A.Tests.csproj",
    "tests/c/A.Specs.Slow.fsproj",
    "samples/c/a.test.vbproj",
  ])
    it(`is run for its package at ${path}`, () => assert.equal(testedBy(path), `dotnet ${path}`));

  it("may say so itself", () => {
    assert.equal(
      testedBy("c/C.csproj", properties("<IsTestProject>true</IsTestProject>"), reference("../a/A.csproj")),
      "dotnet c/C.csproj",
    );
  });

  it("leaves a package without tests to be built", () =>
    assert.equal(testedBy("c/B.Tests.csproj"), "dotnet a/A.csproj"));

  it("is a package itself when it references only other tests", () => {
    const files = {
      "tests/a/A.csproj": project(reference("../b/B.csproj")),
      "tests/b/B.csproj": project(reference("../../c/C.csproj")),
      "c/C.csproj": project(),
    };
    assert.deepEqual(graphOf(files).packages, ["c", "tests/a"]);
  });
});

describe("central NuGet versions", () => {
  const FILE = "Directory.Packages.props";
  const FILES = {
    [FILE]: project(
      properties("<Json> 1.0 </Json><Nullable>enable</Nullable><Both>3.0</Both>"),
      items(
        '<PackageVersion Include="Json" Version="$(Json)"/><PackageReference Update="Log; Log.File" Version="2.0"/>',
      ),
      items(
        '<PackageVersion Include="Twice" Version="$(Both)"/><PackageVersion Include="Mail" Version="5.0"/>',
        ON_WINDOWS,
      ),
      items('<PackageVersion Include="mail" Version="6.0"/><GlobalPackageReference Include="Lint" Version="$(Both)"/>'),
    ),
    "a/A.csproj": project(items('<PackageReference Include="json"/><PackageReference Include="Mail"/>')),
    "b/B.csproj": project(items('<PackageReference Include="Log.File"/>')),
  };
  const EVERY = { a: "its settings changed", b: "its settings changed" };
  const cases = [
    ["a property that makes a version", "1.0", "1.1", { a: "$(Json) 1.0 to 1.1" }],
    ["an update of several packages", "2.0", "2.1", { b: "Log.File 2.0 to 2.1" }],
    ["the first of two versions of a package", "5.0", "5.1", { a: "mail 5.0 to 5.1" }],
    ["any other property", "enable", "disable", EVERY],
    ["a property that does more than make a version", "3.0", "3.1", EVERY],
    ["a global reference", "Lint", "Style", EVERY],
  ];
  for (const [what, from, to, effects] of cases)
    it(`pass on ${what}`, () => assert.deepEqual(effectOfEdit(FILES, FILE, from, to), effects));

  it("are an input as a whole for a project that pins indirect packages", () => {
    const pinned = project(
      properties("<CentralPackageTransitivePinningEnabled>true</CentralPackageTransitivePinningEnabled>"),
    );
    assert.equal(graphOf({ ...FILES, "b/B.csproj": pinned }).useOf("b", FILE), "build");
  });
});

describe("a solution", () => {
  const FILES = {
    ...LIBRARIES,
    "All.slnx":
      '<Solution>\n<Project Path="a/A.csproj">\n<BuildDependency Project="b/B.csproj" />\n</Project>\n<Project Path="../Out.csproj" />\n<Project Path="b/B.csproj" />\n</Solution>',
    "All.slnf": '{ "projects": [\n"a\\\\A.csproj"\n],\n"path": "All.sln" }',
  };
  const reached = (...change) => Object.keys(effectOfEdit(FILES, ...change));

  it("gives a build dependency to the project that has it", () =>
    assert.deepEqual(reached("All.slnx", /<BuildDependency.*/, ""), ["a"]));
  it("gives a new platform to all", () =>
    assert.deepEqual(reached("All.slnx", "<Solution>", '<Solution>\n<Platform Name="x64" />'), ["a", "b"]));
  it("gives a filter's new project only to that", () =>
    assert.deepEqual(reached("All.slnf", '.csproj"', '.csproj",\n"b/B.csproj"'), ["b"]));
  it("gives a filter's other lines to none", () => assert.deepEqual(reached("All.slnf", "All.sln", "New.sln"), []));
});
