#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/cauchy.hpp>
#include <boost/math/distributions/exponential.hpp>
#include <boost/math/distributions/extreme_value.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/logistic.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/distributions/uniform.hpp>

#include "designs/distributions/distribution.hpp"

namespace bundlesim {
namespace {

namespace math = boost::math;
namespace policies = boost::math::policies;

/// No long double, whose width differs between machines. A failure gives a value that is not
/// finite, which the design then refuses with the variable's place.
using Quiet = policies::policy<policies::promote_double<false>,
                               policies::domain_error<policies::ignore_error>,
                               policies::overflow_error<policies::ignore_error>,
                               policies::evaluation_error<policies::ignore_error>>;
using Arguments = const std::vector<double>&;

/// The distribution of location + scale · X.
template <template <class, class> class Law, class... Shape>
Distribution continuous(double location, double scale, Shape... shape) {
  const Law<double, Quiet> law(shape...);
  Distribution result;
  result.at_score = [=](double z) {
    const double p = normal_cdf(-std::abs(z));
    return location + scale * (z > 0 ? quantile(complement(law, p)) : quantile(law, p));
  };
  result.tail = [=](double x, bool upper) -> double {
    const double standard = (x - location) / scale;
    const auto [low, high] = support(law);
    if (standard <= low) return upper;
    if (standard >= high) return !upper;
    return upper ? cdf(complement(law, standard)) : cdf(law, standard);
  };
  return result;
}

template <template <class, class> class Law>
Distribution location_scale(Arguments a) {
  return continuous<Law>(a[0], a[1]);
}

Distribution poisson(Arguments a) {
  const math::poisson_distribution<double, Quiet> law(a[0]);
  const double reach = 10 * std::sqrt(a[0]) + 20;  // Less than 1e-20 lies beyond.
  std::vector<double> values;
  std::vector<double> probabilities;
  for (int k = std::max(0, static_cast<int>(a[0] - reach)); k < a[0] + reach; ++k) {
    values.push_back(k);
    probabilities.push_back(pdf(law, k));
  }
  return discrete_distribution(values, probabilities);
}

}  // namespace

const std::vector<Family>& distribution_families() {
  constexpr double kRequired = std::numeric_limits<double>::quiet_NaN();
  const auto real = [](const char* name, double fallback) {
    return Family::Argument{name, fallback, -1e12, 1e12};
  };
  const auto positive = [](const char* name) { return Family::Argument{name, 1, 1e-12, 1e12}; };
  const auto shape = [](const char* name) { return Family::Argument{name, kRequired, 0.1, 1e4}; };
  const Family::Argument location = real("location", 0);
  const Family::Argument scale = positive("scale");

  static const std::vector<Family> families = {
      {"normal", {real("mean", 0), positive("sd")}, location_scale<math::normal_distribution>},
      {"logistic", {location, scale}, location_scale<math::logistic_distribution>},
      {"cauchy", {location, scale}, location_scale<math::cauchy_distribution>},
      {"gumbel", {location, scale}, location_scale<math::extreme_value_distribution>},
      {"student_t",
       {shape("df"), location, scale},
       [](Arguments a) { return continuous<math::students_t_distribution>(a[1], a[2], a[0]); }},
      {"uniform",
       {real("min", 0), real("max", 1)},
       [](Arguments a) { return continuous<math::uniform_distribution>(a[0], a[1] - a[0]); }},
      {"beta",
       {shape("a"), shape("b")},
       [](Arguments a) { return continuous<math::beta_distribution>(0, 1, a[0], a[1]); }},
      {"gamma",
       {shape("shape"), scale},
       [](Arguments a) { return continuous<math::gamma_distribution>(0, a[1], a[0]); }},
      {"exponential",
       {positive("rate")},
       [](Arguments a) { return continuous<math::exponential_distribution>(0, 1 / a[0]); }},
      {"lognormal",
       {{"meanlog", 0, -100, 100}, {"sdlog", 1, 1e-12, 20}},
       [](Arguments a) { return continuous<math::lognormal_distribution>(0, 1, a[0], a[1]); }},
      {"bernoulli",
       {{"p", kRequired, 0, 1}},
       [](Arguments a) {
         return discrete_distribution({0, 1}, {1 - a[0], a[0]});
       }},
      {"poisson", {{"mean", kRequired, 1e-12, 1e6}}, poisson},
      {"constant", {real("value", kRequired)}, [](Arguments a) {
         return discrete_distribution(a, {1});
       }}};
  return families;
}

}  // namespace bundlesim
