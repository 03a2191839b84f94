# A job template as generate-job-matrix.yml calls it.
parameters:
  - name: Matrix
    type: string
  - name: DependsOn
    type: string
  - name: UsePlatformContainer
    type: boolean
  - name: CloudConfig
    type: object
  - name: ServiceDirectory
    type: string
    default: ""

jobs:
  - job:
    displayName: Test
    dependsOn: ${{ parameters.DependsOn }}
    condition: and(succeeded(), ne(${{ parameters.Matrix }}, '{}'))
    strategy:
      matrix: $[ ${{ parameters.Matrix }} ]
    pool:
      vmImage: $(VmImage)
    ${{ if parameters.UsePlatformContainer }}:
      container: $[ variables['Container'] ]
    steps:
      - script: echo Testing ${{ parameters.ServiceDirectory }} in the ${{ parameters.CloudConfig.Cloud }} cloud
