# Generates one SDK from the checked-out spec repository, and uploads the out/ folder for publishing.
parameters:
  - name: SdkName
    type: string
  - name: Batch
    type: string
    default: 1/1
  - name: ArtifactName
    type: string
    default: sdk-out
  - name: SkipBuild
    type: boolean
    default: false
  - name: Parallel
    type: number
    default: 1
  # In minutes. Well below the job's limit, so that a script which hangs is reported on the pull request.
  - name: ScriptTimeout
    type: number
    default: 20
  # A GitHub service connection that may only read, for a private SDK repository.
  - name: ReadConnection
    type: string
    default: ""

steps:
  - task: SdkInit@1
    inputs:
      sdkName: ${{ parameters.SdkName }}
      batch: ${{ parameters.Batch }}
      skipBuild: ${{ parameters.SkipBuild }}
      parallel: ${{ parameters.Parallel }}
      scriptTimeout: ${{ parameters.ScriptTimeout }}
      githubConnection: ${{ parameters.ReadConnection }}

  # A failed package fails its step, and the other packages must still go through the rest.
  - task: SdkGenerate@1
    condition: succeededOrFailed()
  - task: SdkBuild@1
    condition: succeededOrFailed()
  - task: SdkChangelog@1
    condition: succeededOrFailed()
  - task: SdkInstallInstructions@1
    name: sdk
    condition: succeededOrFailed()

  # On Azure DevOps Server, use PublishBuildArtifacts@1: see docs/installing.md.
  - publish: $(Agent.TempDirectory)/sdk-work/out
    artifact: ${{ parameters.ArtifactName }}
    # Also when the job has reached its time limit.
    condition: always()
