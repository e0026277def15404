# rattler-build build --recipe packaging/recipe.yaml --channel conda-forge
context:
  version: 1.2.0

package:
  name: bundlesim
  version: ${{ version }}

source:
  path: ..

build:
  number: 0
  skip: win
  script:
    - cmake -S . -B build-recipe -G Ninja ${CMAKE_ARGS} -DCMAKE_UNITY_BUILD=ON
      -DBUNDLESIM_TESTS=OFF -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
    - cmake --build build-recipe --parallel ${CPU_COUNT}
    - cmake --install build-recipe

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - cairo
    - cli11
    - eigen
    - expat
    - fast_float
    - fmt
    - hdf5
    - libboost-devel
    - libhwy
    - libiconv
    - libutf8proc
    - libzip
    - muparser
    - nlohmann_json
    - if: x86_64
      then: readstat
    - tbb-devel
    - zlib
  ignore_run_exports:
    from_package:
      - libboost-devel  # Only its headers are used.

tests:
  - script:
      - bundlesim reproduce --tables 1A --replications 2

about:
  summary: Monte Carlo studies of semiparametric discrete choice models for bundles
  license: MIT
  license_file: LICENSE
