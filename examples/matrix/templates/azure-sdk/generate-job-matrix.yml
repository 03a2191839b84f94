# ../generate-job-matrix.yml, with the defaults of the Azure SDK's template of this name. See docs/matrix.md.
# Parameters in this form, a mapping, let the caller pass any others.
parameters:
  Pool: $(LINUXPOOL)
  OsVmImage: $(LINUXVMIMAGE)
  GenerateVariables:
    - template: /eng/pipelines/templates/variables/image.yml
  Pools:
    - { name: Linux, os: linux, filter: .*Linux.*Pool$ }
    - { name: Windows, os: windows, filter: .*Windows.*Pool$ }
    - { name: Mac, os: macOS, filter: .*MacPool$ }

jobs:
  - template: ../generate-job-matrix.yml
    parameters:
      ${{ each parameter in parameters }}:
        ${{ parameter.key }}: ${{ parameter.value }}
