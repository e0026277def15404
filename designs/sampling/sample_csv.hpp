#pragma once

#include <iosfwd>

namespace bundlesim {

struct Disclosure;
struct Sample;

/// Writes id, t (in a panel), d1, d2, … and the covariates, with the shortest digits that read
/// back as the same numbers. People and periods are numbered from 1.
void write_sample_csv(const Sample& sample, std::ostream& out);

/// The same, with the true periods, and then the unobserved variables and utilities that it has.
void write_sample_csv(const Disclosure& disclosure, std::ostream& out);

}  // namespace bundlesim
