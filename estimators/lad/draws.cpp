#include "estimators/lad/draws.hpp"

#include <algorithm>

#include "estimators/inference/resamples.hpp"

namespace bundlesim {

Point refit_lad(const Sample& sample, const FirstStage& stage, const LadForm& form,
                const Search& search, const Stream& stream, int draw) {
  std::vector<int> times(sample.people());
  for (const int person : draw_people(stream, sample, draw)) ++times[person];
  std::vector<int> people;
  std::vector<int> counts;
  for (int person = 0; person < sample.people(); ++person) {
    if (times[person] == 0) continue;
    people.push_back(person);
    counts.push_back(times[person]);
  }
  // The criterion takes each person once, with a count, which leaves 40% of a cross-section's
  // pairs. The first stage takes the copies too, after them.
  const Sample once = select_people(sample, people);
  for (int person = 0; person < sample.people(); ++person) {
    for (int copy = 1; copy < times[person]; ++copy) people.push_back(person);
  }
  const Regression regression(select_people(sample, people));
  if (regression.rows() == 0) return {};
  const Eigen::MatrixXd fitted = stage.fit(regression, stream.fork("first stage", draw + 1));
  if (!usable_first_stage(fitted)) return {};
  const auto rows =
      std::ranges::lower_bound(regression.person, once.people()) - regression.person.begin();
  LadCriterion criterion(once, fitted.topRows(rows), form, counts);
  return criterion.minimise(search, stream.fork("search", draw + 1)).theta;
}

}  // namespace bundlesim
