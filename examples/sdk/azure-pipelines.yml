# For a spec repository. Scripts run on a stranger's spec in one job, and the token that can write is in another.
trigger: [main]
pr: [main]

pool:
  vmImage: ubuntu-latest

jobs:
  - job: plan
    steps:
      - checkout: self
        fetchDepth: 2
      - task: SdkPlan@1
        name: plan
        inputs:
          batchSize: 20

  - job: generate
    dependsOn: plan
    # One config that cannot be read fails the plan, but the others still go on.
    condition: and(not(canceled()), notIn(dependencies.plan.outputs['plan.matrix'], '', '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['plan.matrix'] ]
    steps:
      - checkout: self
        fetchDepth: 2
      - template: templates/sdk-steps.yml
        parameters:
          SdkName: $(sdkName)
          Batch: $(sdkBatch)
          ArtifactName: sdk-$(sdkName)-$(sdkJob)-$(System.JobAttempt)

  - job: publish
    dependsOn: [plan, generate]
    # A failed run is reported on the spec pull request too.
    condition: and(not(canceled()), notIn(dependencies.plan.outputs['plan.publishMatrix'], '', '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['plan.publishMatrix'] ]
    steps:
      - checkout: none
      - task: DownloadPipelineArtifact@2
        inputs:
          itemPattern: sdk-$(sdkName)-*/**
          targetPath: $(Agent.TempDirectory)/runs
      - task: SdkPublish@1
        inputs:
          sdkName: $(sdkName)
          outFolder: $(Agent.TempDirectory)/runs
          # On Azure Repos, leave this out: the job's own token is used.
          githubConnection: sdk-automation
