packages:
  - packages/*
  - bench
ignoredBuiltDependencies:
  - esbuild
