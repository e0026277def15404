#pragma once

#include <string>
#include <vector>

/// Each part of the benchmark prints its figures.
namespace bundlesim::bench {

/// The words are COMMIT [--samples COUNT] [JOB...]. Throws std::invalid_argument on others.
void against_commit(std::vector<std::string> words);

void against_r();
void optimum_against_r();
void grids();
void kernels();
void threads();
void sizes();
void memory();
void appendix();
void script_overhead();

}  // namespace bundlesim::bench
