#pragma once

#include <cstdio>
#include <cstdlib>

/// Uses every header and function of release 1.0. Leaves people.csv and study.h5 in the folder.
void use_release_1_0();
/// Uses every header of release 1.1 and the functions that it added, on those files.
void use_release_1_1();

inline void expect(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "not so: %s\n", what);
  std::exit(EXIT_FAILURE);
}

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__)
