#pragma once

#include <cstddef>

/// The limits of the design language. docs/designs.md states them.
namespace bundlesim {

inline constexpr int kMaxDesignPeriods = 100;
inline constexpr std::size_t kMaxDesignVariables = 500;
inline constexpr std::size_t kMaxDesignCovariates = 50;  ///< In one list.
inline constexpr std::size_t kMaxDesignName = 60;
inline constexpr std::size_t kMaxFormulaLength = 2000;
inline constexpr std::size_t kMaxMixtureComponents = 20;
inline constexpr std::size_t kMaxCategories = 1000;
inline constexpr int kMaxLinkedDraws = 400;  ///< Of one person, in a variable linked to another.
inline constexpr std::size_t kMaxExtends = 16;

}  // namespace bundlesim
