# Generates a matrix for each config, and calls a job template with each. See docs/matrix.md.
parameters:
  # From the repository's root, with a leading slash.
  - name: JobTemplatePath
    type: string
  # Each has Name, Path, Selection and optionally NonSparseParameters, GenerateVMJobs and GenerateContainerJobs.
  - name: MatrixConfigs
    type: object
    default: []
  - name: MatrixFilters
    type: object
    default: []
  - name: MatrixReplace
    type: object
    default: []
  - name: PreGenerationSteps
    type: stepList
    default: []
  # Passed on to the job template.
  - name: AdditionalParameters
    type: object
    default: {}
  - name: CloudConfig
    type: object
    default: {}
  - name: DependsOn
    type: object
    default: []
  # Set this to use the template twice in one stage.
  - name: GenerateJobName
    type: string
    default: generate_job_matrix
  - name: GeneratePool
    type: object
    default:
      vmImage: ubuntu-latest
  - name: GenerateVariables
    type: object
    default: []
  # In place of GeneratePool: a pool of 1ES pipeline templates.
  - { name: Pool, type: string, default: "" }
  - { name: OsVmImage, type: string, default: "" }
  - { name: Os, type: string, default: linux }
  # The job template is called once for each, with `os` as OSName and the jobs in whose Pool variable `filter` is found.
  - name: Pools
    type: object
    default: [{ name: "" }]
  # With any paths, only they, eng/ and the root's files are checked out. That needs agent 3.253 or later.
  - { name: SparseCheckoutPaths, type: object, default: [] }
  - { name: SparseCheckout, type: boolean, default: true }
  # Jobs for the packages that PreGenerationSteps describe in $(Build.ArtifactStagingDirectory)/PackageInfo.
  - { name: EnablePRGeneration, type: boolean, default: false }
  - { name: PRMatrixSetting, type: string, default: ArtifactPackageNames }
  - { name: PRMatrixKey, type: string, default: ArtifactName }
  - { name: PRJobBatchSize, type: number, default: 10 }
  - { name: PRJobBatchSizeByPool, type: object, default: {} }
  - { name: PRMatrixIndirectFilters, type: object, default: [] }
  - { name: PRMatrixSparseIndirect, type: boolean, default: true }

jobs:
  - job: ${{ parameters.GenerateJobName }}
    displayName: Generate job matrix
    ${{ if parameters.DependsOn }}:
      dependsOn: ${{ parameters.DependsOn }}
    ${{ if parameters.Pool }}:
      pool:
        name: ${{ parameters.Pool }}
        image: ${{ parameters.OsVmImage }}
        os: ${{ parameters.Os }}
    ${{ else }}:
      pool: ${{ parameters.GeneratePool }}
    variables:
      - ${{ parameters.GenerateVariables }}
      - name: displayNameFilter
        value: $[ coalesce(variables.jobMatrixFilter, '.*') ]
    steps:
      - ${{ if or(parameters.EnablePRGeneration, gt(length(parameters.SparseCheckoutPaths), 0)) }}:
          - checkout: self
            # The steps that find a pull request's packages compare it with its target.
            ${{ if parameters.EnablePRGeneration }}:
              fetchDepth: 0
            ${{ if and(parameters.SparseCheckout, gt(length(parameters.SparseCheckoutPaths), 0)) }}:
              sparseCheckoutPatterns: /* !/*/ /eng /.config ${{ join(' ', parameters.SparseCheckoutPaths) }}

      - ${{ each step in parameters.PreGenerationSteps }}:
          - ${{ step }}

      # Expressions have no escapes: the double quotes make YAML turn each \n into the line break that a list input needs.
      - ${{ each pool in parameters.Pools }}:
          - ${{ if parameters.EnablePRGeneration }}:
              - task: GeneratePrMatrix@1
                name: pr${{ pool.name }}
                displayName: Generate pull request jobs ${{ pool.name }}
                inputs:
                  packagePropertiesFolder: $(Build.ArtifactStagingDirectory)/PackageInfo
                  matrixConfigs: ${{ convertToJson(parameters.MatrixConfigs) }}
                  setting: ${{ parameters.PRMatrixSetting }}
                  key: ${{ parameters.PRMatrixKey }}
                  batchSize: ${{ coalesce(parameters.PRJobBatchSizeByPool[pool.name], parameters.PRJobBatchSize) }}
                  fullIndirect: ${{ not(parameters.PRMatrixSparseIndirect) }}
                  indirectFilters: "${{ join('\n', parameters.PRMatrixIndirectFilters) }}"
                  filters: "${{ join('\n', parameters.MatrixFilters) }}\nContainer=^$\nSupportedClouds=^$|${{ parameters.CloudConfig.Cloud }}\nPool=${{ coalesce(pool.filter, '^$|.') }}"
                  replace: "${{ join('\n', parameters.MatrixReplace) }}"
                  displayNameFilter: $(displayNameFilter)

          - ${{ each config in parameters.MatrixConfigs }}:
              - ${{ if and(not(parameters.EnablePRGeneration), eq(config.GenerateVMJobs, 'true')) }}:
                  - task: GenerateMatrix@1
                    name: vm_${{ config.Name }}${{ pool.name }}
                    displayName: Generate VM jobs for ${{ config.Name }} ${{ pool.name }}
                    inputs:
                      configPath: ${{ config.Path }}
                      selection: ${{ config.Selection }}
                      nonSparseParameters: "${{ join('\n', config.NonSparseParameters) }}"
                      filters: "${{ join('\n', parameters.MatrixFilters) }}\nContainer=^$\nSupportedClouds=^$|${{ parameters.CloudConfig.Cloud }}\nPool=${{ coalesce(pool.filter, '^$|.') }}"
                      replace: "${{ join('\n', parameters.MatrixReplace) }}"
                      displayNameFilter: $(displayNameFilter)

              - ${{ if and(not(parameters.EnablePRGeneration), eq(config.GenerateContainerJobs, 'true')) }}:
                  - task: GenerateMatrix@1
                    name: container_${{ config.Name }}${{ pool.name }}
                    displayName: Generate container jobs for ${{ config.Name }} ${{ pool.name }}
                    inputs:
                      configPath: ${{ config.Path }}
                      selection: ${{ config.Selection }}
                      nonSparseParameters: "${{ join('\n', config.NonSparseParameters) }}"
                      # A job without a container belongs here only when the VM matrix does not already run it.
                      ${{ if eq(config.GenerateVMJobs, 'true') }}:
                        filters: "${{ join('\n', parameters.MatrixFilters) }}\nContainer=.\nSupportedClouds=^$|${{ parameters.CloudConfig.Cloud }}\nPool=${{ coalesce(pool.filter, '^$|.') }}"
                      ${{ else }}:
                        filters: "${{ join('\n', parameters.MatrixFilters) }}\nSupportedClouds=^$|${{ parameters.CloudConfig.Cloud }}\nPool=${{ coalesce(pool.filter, '^$|.') }}"
                      replace: "${{ join('\n', parameters.MatrixReplace) }}"
                      displayNameFilter: $(displayNameFilter)

  - ${{ each pool in parameters.Pools }}:
      - ${{ if parameters.EnablePRGeneration }}:
          - template: ${{ parameters.JobTemplatePath }}
            parameters:
              Matrix: dependencies.${{ parameters.GenerateJobName }}.outputs['pr${{ pool.name }}.matrix']
              DependsOn: ${{ parameters.GenerateJobName }}
              UsePlatformContainer: false
              CloudConfig: ${{ parameters.CloudConfig }}
              ${{ if pool.os }}:
                OSName: ${{ pool.os }}
              ${{ each additional in parameters.AdditionalParameters }}:
                ${{ additional.key }}: ${{ additional.value }}

      - ${{ each config in parameters.MatrixConfigs }}:
          - ${{ if and(not(parameters.EnablePRGeneration), eq(config.GenerateVMJobs, 'true')) }}:
              - template: ${{ parameters.JobTemplatePath }}
                parameters:
                  Matrix: dependencies.${{ parameters.GenerateJobName }}.outputs['vm_${{ config.Name }}${{ pool.name }}.matrix']
                  DependsOn: ${{ parameters.GenerateJobName }}
                  UsePlatformContainer: false
                  CloudConfig: ${{ parameters.CloudConfig }}
                  ${{ if pool.os }}:
                    OSName: ${{ pool.os }}
                  ${{ each additional in parameters.AdditionalParameters }}:
                    ${{ additional.key }}: ${{ additional.value }}

          - ${{ if and(not(parameters.EnablePRGeneration), eq(config.GenerateContainerJobs, 'true')) }}:
              - template: ${{ parameters.JobTemplatePath }}
                parameters:
                  Matrix: dependencies.${{ parameters.GenerateJobName }}.outputs['container_${{ config.Name }}${{ pool.name }}.matrix']
                  DependsOn: ${{ parameters.GenerateJobName }}
                  UsePlatformContainer: true
                  CloudConfig: ${{ parameters.CloudConfig }}
                  ${{ if pool.os }}:
                    OSName: ${{ pool.os }}
                  ${{ each additional in parameters.AdditionalParameters }}:
                    ${{ additional.key }}: ${{ additional.value }}
