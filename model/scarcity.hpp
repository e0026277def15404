#pragma once

#include <span>

#include "model/sample.hpp"

// What a sample has too little of. `check` and `estimate` both ask here, so they agree.
namespace bundlesim {

/// Made in fewer than 10 of the rows, or in under 0.5% of them.
inline bool is_rare_choice(int count, int rows) { return count < 10 || count < 0.005 * rows; }

/// Counts no further than `enough`.
std::size_t distinct_values(std::span<const double> values, std::size_t enough);

/// Of the changes of a normal variable 13% agree, and in exact matching most often more.
inline constexpr double kLeastAgreeingShare = 0.02;
/// So many agreeing pairs are enough, whatever their share, if the kernel keeps to them.
inline constexpr int kEnoughAgreeing = 100;
/// From so many changes on, chance cannot explain a share below the least.
inline constexpr int kManyChanges = 150;
/// Nor that they all have one sign.
inline constexpr int kManyOfOneSign = 20;

/// The changes in each column from each of a person's periods to the next.
Eigen::MatrixXd period_changes(const Sample& sample, const Eigen::MatrixXd& values);

/// Whether a variable moves as age or a trend does. Two periods agree in it if they differ by at
/// most a quarter of its median change or, for an `exact` match, not at all. A small share of
/// agreeing pairs will do if they are many, and outweigh the others under a kernel of `bandwidth`.
bool periods_seldom_agree(const Sample& sample, const Eigen::VectorXd& values, bool exact,
                          double bandwidth);

}  // namespace bundlesim
