#pragma once

#include "designs/sampling/histories.hpp"

namespace bundlesim {

/// The random numbers of one sample. Each column of each variable has a stream of its own, so that
/// adding a variable or a good changes no other's scores.
class RandomDraws {
 public:
  /// The process must outlive it.
  RandomDraws(const Process& process, const Stream& stream);

  /// The people who come next, with zeros for their choices and for the variables with a formula.
  Histories next(int people);

 private:
  Columns drawn(int position, int people, std::vector<Columns>& independent);
  Columns resampled(int position, const std::vector<int>& origins);

  const Process& process_;
  /// For each variable, one for each column that is random.
  std::vector<std::vector<Stream>> engines_;
  /// For each variable, whether some variable's loadings name it.
  std::vector<bool> linked_;
  /// Picks people of the data file.
  Stream picker_;
};

}  // namespace bundlesim
