# Tests the packages that a pull request changed, and those that depend on them.
trigger: none
pr: [main] # Azure Repos ignores this line: add a build validation policy to the branch.

pool:
  vmImage: ubuntu-latest

jobs:
  - job: plan
    steps:
      - checkout: self
        fetchDepth: 2
      - task: GeneratePrMatrix@1
        name: generate
        inputs:
          matrixConfigs: '[{ "Name": "platforms", "Path": "examples/matrix/platforms.json", "Selection": "pairwise" }]'
          setting: Packages
          maxJobs: 60
          ignoreChanges: |
            CHANGELOG.md
            /docs

  - job: test
    dependsOn: plan
    condition: and(succeeded(), ne(dependencies.plan.outputs['generate.matrix'], '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['generate.matrix'] ]
    pool:
      vmImage: $(VmImage)
    steps:
      # A pull request chooses its packages' names, so they go in a variable and not into the script's text.
      - bash: echo "Testing $PACKAGES"
        env:
          PACKAGES: $(Packages)
