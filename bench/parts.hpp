#pragma once

/// Each part of the benchmark prints its ratios.
namespace bundlesim::bench {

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
