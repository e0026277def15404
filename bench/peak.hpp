#pragma once

namespace bundlesim::bench {

/// Does nothing but independent multiply-adds in floats, and returns how many.
double multiply_add_burst();

}  // namespace bundlesim::bench
