# All that bundlesim needs to build and to run its tests, from conda-forge. No step needs root:
#   conda env create -f environment.yml && conda activate bundlesim && ./run reproduce
# On x86-64, `conda install readstat` adds the formats of Stata, SPSS and SAS. Arm has no build of it.
name: bundlesim
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.22
  - ninja
  - cairo
  - cli11
  - eigen >=3.4
  - expat
  - fast_float
  - fmt >=9
  - fontconfig
  - hdf5 >=1.10.7
  - libboost-devel >=1.74
  - libhwy >=1.0.3
  - libiconv
  - libutf8proc
  - libzip
  - muparser
  - nlohmann_json >=3.10
  - tbb-devel >=2021
  - zlib
  # For the tests, and for estimators written in Python.
  - catch2
  - rapidcheck
  - git
  - python
  - h5py
  - jsonschema
  - numpy
  - pandas
  - pip
  - pytest
  - python-build
  - scipy
  - setuptools
  - wheel
