#pragma once

#include <iosfwd>

namespace bundlesim {

struct Disclosure;

/// Writes id, t (in a panel), d1, d2, … and the covariates, with the shortest digits that read
/// back as the same numbers. Then come the unobserved variables and utilities that it has. People
/// and periods are numbered from 1.
void write_sample_csv(const Disclosure& disclosure, std::ostream& out);

}  // namespace bundlesim
