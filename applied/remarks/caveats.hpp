#pragma once

#include <string>
#include <vector>

#include "applied/estimation.hpp"

/// What a reader must know of a method, whatever the data. Each stands under its table, and among
/// the notes of the JSON.
namespace bundlesim {

std::vector<std::string> coefficient_caveats(const Estimation& estimation);
std::vector<std::string> quantity_caveats(const Estimation& estimation);
std::vector<std::string> test_caveats(const Estimation& estimation);
std::vector<std::string> complement_caveats(const Estimation& estimation);

}  // namespace bundlesim
