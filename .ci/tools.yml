# For `.ci/run darwin`: zig has macOS's headers, and actionlint checks the hosted workflow.
name: bundlesim-tools
channels:
  - conda-forge
  - nodefaults
dependencies:
  - actionlint
  - zig
