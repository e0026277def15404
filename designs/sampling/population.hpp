#pragma once

#include <functional>

#include "designs/sampling/draws.hpp"

namespace bundlesim {

/// A large draw is made in batches of so many numbers, so that it needs little memory.
inline constexpr std::size_t kBatchNumbers = 1 << 19;

/// One draw of every variable of a process, observed or not, with the choices that follow.
class Population {
 public:
  /// The process must outlive it. Throws InputError if a value is not finite.
  Population(const Process& process, int people, const Stream& stream);

  /// Replaces the people by those that come next. How they are split up changes nobody's values.
  void draw_next(int people);

  /// A tie goes to the choice that is the lower GoodSet.
  const Histories& histories() const { return histories_; }
  /// The rows that reach a sample, in order.
  const std::vector<int>& recorded() const { return recorded_; }
  /// Writes those rows into a sample that has room for them, as its people from `first_person` on.
  /// A normalised covariate at −1 is negated. Returns the number of people that it then has.
  int observe(Sample& sample, int first_person) const;

 private:
  void derive(bool dynamic, RowSlice rows);
  void choose(RowSlice rows);
  /// Whether the event happens, in each row.
  std::vector<bool> events(const Expression& chance, Stream& stream) const;
  void record();

  const Process& process_;
  RandomDraws draws_;
  Stream leaving_;
  Stream recording_;
  Histories histories_;
  std::vector<int> recorded_;
};

/// Draws until this many people have a recorded row. `visit`, if given, sees each batch of them.
Sample draw_sample(const Process& process, int people, const Stream& stream,
                   const std::function<void(const Population&)>& visit = {});

}  // namespace bundlesim
