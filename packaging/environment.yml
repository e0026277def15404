# What builds the portable packages: compilers that target an old glibc, and the libraries to carry.
name: bundlesim-portable
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc_linux-64=13
  - gxx_linux-64=13
  - sysroot_linux-64=2.17
  - cmake
  - ninja
  - patchelf
  - pkg-config
  - python
  - python-build
  - setuptools
  - cairo
  - cli11
  - eigen
  - expat
  - fast_float
  - fmt
  - freetype  # For its licence.
  - hdf5=*=nompi*
  - libboost-devel
  - libhwy
  - libiconv
  - libutf8proc
  - libzip
  - muparser
  - nlohmann_json
  - readstat
  - tbb-devel
  - zlib
