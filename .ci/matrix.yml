matrix:
  Agent:
    linux: { VmImage: ubuntu-latest }
    windows: { VmImage: windows-latest }
  NodeVersion: [20.x, 24.x]
