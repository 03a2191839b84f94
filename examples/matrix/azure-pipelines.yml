# One job generates the matrix, and the next fans out over it.
pool:
  vmImage: ubuntu-latest

jobs:
  - job: plan
    steps:
      - task: GenerateMatrix@1
        name: generate
        inputs:
          configPath: examples/matrix/platforms.json
          selection: sparse

  - job: test
    dependsOn: plan
    # Without this guard, an empty matrix runs one job that has no variables.
    condition: and(succeeded(), ne(dependencies.plan.outputs['generate.matrix'], '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['generate.matrix'] ]
    pool:
      vmImage: $(VmImage)
    steps:
      - script: echo Testing $(TestType) on Node $(NodeVersion)
