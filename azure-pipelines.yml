# Builds and tests this repository, and checks it with its own commands. It needs no extension installed.
trigger: [main]
pr: [main]

pool:
  vmImage: ubuntu-latest

jobs:
  - job: check
    steps:
      - task: UseNode@1
        inputs:
          version: 20.x
      - script: npm ci && npm run lint && npm run typecheck
        displayName: Install, lint and check types
      - script: npm run check
        displayName: Check readme, changelog and ASCII
      - script: npm run package -- --extension-version 1.0.$(Build.BuildId) && cp dist/*.vsix $(Build.ArtifactStagingDirectory)
        displayName: Package
      - publish: $(Build.ArtifactStagingDirectory)
        artifact: extension
      - script: node dist/node/engsys.cjs matrix --config .ci/matrix.yml --format table --set-variables
        name: generate
        displayName: Generate the test matrix

  - job: test
    dependsOn: check
    strategy:
      matrix: $[ dependencies.check.outputs['generate.matrix'] ]
    pool:
      vmImage: $(VmImage)
    steps:
      - task: UseNode@1
        inputs:
          version: $(NodeVersion)
      - script: npm test
