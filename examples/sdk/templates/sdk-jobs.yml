# All the jobs of a spec repository's pipeline: plan, generate each SDK, and publish from a job that runs no scripts.
parameters:
  # GitHub service connections: one that may write, and for a private SDK repository one that may only read.
  - { name: writeConnection, type: string, default: "" }
  - { name: readConnection, type: string, default: "" }
  # On Azure Repos: the names under resources.repositories of SDK repositories other than this one.
  - { name: repositories, type: object, default: [] }
  - { name: pool, type: object, default: { vmImage: ubuntu-latest } }
  # Steps that install what the generators need.
  - { name: setUp, type: stepList, default: [] }
  - { name: compareWithBase, type: boolean, default: true }
  - { name: scriptTimeout, type: number, default: 15 }

jobs:
  - job: sdk_plan
    pool: ${{ parameters.pool }}
    steps:
      - { checkout: self, fetchDepth: 0 }
      - task: SdkPlan@1
        name: plan
        inputs:
          # This job runs no scripts, so it can check the token that publishing will need.
          publish: pull-requests
          githubConnection: ${{ parameters.writeConnection }}

  - job: sdk_generate
    dependsOn: sdk_plan
    condition: and(not(canceled()), notIn(dependencies.sdk_plan.outputs['plan.matrix'], '', '{}'))
    strategy:
      matrix: $[ dependencies.sdk_plan.outputs['plan.matrix'] ]
    pool: ${{ parameters.pool }}
    ${{ if gt(length(parameters.repositories), 0) }}:
      uses:
        repositories: ${{ parameters.repositories }}
    steps:
      - { checkout: self, fetchDepth: 0 }
      - ${{ parameters.setUp }}
      - task: SdkInit@1
        inputs:
          sdkName: $(sdkName)
          compareWithBase: ${{ parameters.compareWithBase }}
          scriptTimeout: ${{ parameters.scriptTimeout }}
          githubConnection: ${{ parameters.readConnection }}
      - { task: SdkGenerate@1, condition: succeededOrFailed() }
      - { task: SdkBuild@1, condition: succeededOrFailed() }
      - { task: SdkChangelog@1, condition: succeededOrFailed() }
      - { task: SdkInstallInstructions@1, condition: succeededOrFailed() }
      # On Azure DevOps Server, use PublishBuildArtifacts@1: see docs/installing.md.
      - publish: $(Agent.TempDirectory)/sdk-work/out
        artifact: sdk-$(sdkName)-$(System.JobAttempt)
        condition: always()

  - job: sdk_publish
    dependsOn: [sdk_plan, sdk_generate]
    condition: >-
      and(not(canceled()),
      or(eq(variables['Build.Reason'], 'PullRequest'), eq(dependencies.sdk_plan.outputs['plan.isRelease'], 'true')),
      notIn(dependencies.sdk_plan.outputs['plan.publishMatrix'], '', '{}'))
    strategy:
      matrix: $[ dependencies.sdk_plan.outputs['plan.publishMatrix'] ]
    pool: ${{ parameters.pool }}
    ${{ if gt(length(parameters.repositories), 0) }}:
      uses:
        repositories: ${{ parameters.repositories }}
    steps:
      # On Azure Repos, the job's token reaches only the repositories that it checks out or uses.
      - checkout: self
      - task: DownloadPipelineArtifact@2
        inputs:
          itemPattern: sdk-$(sdkName)-*/**
          targetPath: $(Agent.TempDirectory)/runs
      - task: SdkPublish@1
        inputs:
          sdkName: $(sdkName)
          outFolder: $(Agent.TempDirectory)/runs
          githubConnection: ${{ parameters.writeConnection }}
