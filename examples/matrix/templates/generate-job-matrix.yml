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

jobs:
  - job: ${{ parameters.GenerateJobName }}
    displayName: Generate job matrix
    ${{ if parameters.DependsOn }}:
      dependsOn: ${{ parameters.DependsOn }}
    pool: ${{ parameters.GeneratePool }}
    variables:
      displayNameFilter: $[ coalesce(variables.jobMatrixFilter, '.*') ]
    steps:
      - ${{ each step in parameters.PreGenerationSteps }}:
          - ${{ step }}

      # Expressions have no escapes: the double quotes make YAML turn each \n into the line break that a list input needs.
      - ${{ each config in parameters.MatrixConfigs }}:
          - ${{ if eq(config.GenerateVMJobs, 'true') }}:
              - task: GenerateMatrix@1
                name: vm_${{ config.Name }}
                displayName: Generate VM jobs for ${{ config.Name }}
                inputs:
                  configPath: ${{ config.Path }}
                  selection: ${{ config.Selection }}
                  nonSparseParameters: "${{ join('\n', config.NonSparseParameters) }}"
                  filters: "${{ join('\n', parameters.MatrixFilters) }}\nContainer=^$\nSupportedClouds=^$|${{ parameters.CloudConfig.Cloud }}"
                  replace: "${{ join('\n', parameters.MatrixReplace) }}"
                  displayNameFilter: $(displayNameFilter)

          - ${{ if eq(config.GenerateContainerJobs, 'true') }}:
              - task: GenerateMatrix@1
                name: container_${{ config.Name }}
                displayName: Generate container jobs for ${{ config.Name }}
                inputs:
                  configPath: ${{ config.Path }}
                  selection: ${{ config.Selection }}
                  nonSparseParameters: "${{ join('\n', config.NonSparseParameters) }}"
                  # A job without a container belongs here only when the VM matrix does not already run it.
                  ${{ if eq(config.GenerateVMJobs, 'true') }}:
                    filters: "${{ join('\n', parameters.MatrixFilters) }}\nContainer=.\nSupportedClouds=^$|${{ parameters.CloudConfig.Cloud }}"
                  ${{ else }}:
                    filters: "${{ join('\n', parameters.MatrixFilters) }}\nSupportedClouds=^$|${{ parameters.CloudConfig.Cloud }}"
                  replace: "${{ join('\n', parameters.MatrixReplace) }}"
                  displayNameFilter: $(displayNameFilter)

  - ${{ each config in parameters.MatrixConfigs }}:
      - ${{ if eq(config.GenerateVMJobs, 'true') }}:
          - template: ${{ parameters.JobTemplatePath }}
            parameters:
              Matrix: dependencies.${{ parameters.GenerateJobName }}.outputs['vm_${{ config.Name }}.matrix']
              DependsOn: ${{ parameters.GenerateJobName }}
              UsePlatformContainer: false
              CloudConfig: ${{ parameters.CloudConfig }}
              ${{ each additional in parameters.AdditionalParameters }}:
                ${{ additional.key }}: ${{ additional.value }}

      - ${{ if eq(config.GenerateContainerJobs, 'true') }}:
          - template: ${{ parameters.JobTemplatePath }}
            parameters:
              Matrix: dependencies.${{ parameters.GenerateJobName }}.outputs['container_${{ config.Name }}.matrix']
              DependsOn: ${{ parameters.GenerateJobName }}
              UsePlatformContainer: true
              CloudConfig: ${{ parameters.CloudConfig }}
              ${{ each additional in parameters.AdditionalParameters }}:
                ${{ additional.key }}: ${{ additional.value }}
