#include "bench/random_design.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <vector>

#include "model/random.hpp"

namespace bundlesim::bench {
namespace {

using DesignText = nlohmann::ordered_json;

/// Each choice has a stream of its own, so that a new one changes no other.
struct Dice {
  Stream stream;

  double between(const char* what, double low, double high) const {
    return std::round(100 * (low + (high - low) * stream.fork(what).uniform())) / 100;
  }
  double either_way(const char* what, double low, double high) const {
    return between(what, low, high) * (stream.fork(what, 1).below(2) == 0 ? 1 : -1);
  }
  bool chance(const char* what, double p) const { return stream.fork(what).uniform() < p; }
  template <class T = std::string>
  T among(const char* what, const std::vector<T>& options) const {
    return options[stream.fork(what).below(options.size())];
  }
};

DesignText drawn(const char* per, const char* distribution,
                 DesignText rest = DesignText::object()) {
  rest["per"] = per;
  rest["distribution"] = distribution;
  return rest;
}

/// Adds `price`, with a mean near 3.
void add_prices(const Dice& dice, const std::string& kind, DesignText& variables) {
  DesignText list{{"meanlog", 1.05}, {"sdlog", dice.between("spread", 0.25, 0.4)}};
  list["correlation"] = {{"goods", dice.between("price correlation", 0, 0.6)}};
  std::string price = "list";
  if (kind == "smooth" || kind == "deals") {
    variables["list"] = drawn("good", "lognormal", list);
    if (kind == "deals")
      price = fmt::format("list * (1 - {} * promo)", dice.between("cut", 0.1, 0.3));
    price += fmt::format(" + {} * income", dice.between("markup", -0.1, 0.3));
  } else if (kind == "narrow") {
    const double half = dice.between("width", 0.4, 0.9);
    variables["list"] = drawn("good", "uniform", {{"min", 3 - half}, {"max", 3 + half}});
  } else if (kind == "sticky") {
    list["fixed"] = true;
    variables["list"] = drawn("good", "lognormal", list);
    variables["changed"] = drawn("good", "bernoulli", {{"p", dice.between("changes", 0.1, 0.4)}});
    variables["change"] = drawn("good", "normal", {{"sd", dice.between("change", 0.5, 1)}});
    price = "list + changed * change";
  } else {
    const double step = dice.between("step", 0.6, 1.5);
    const double often = dice.between("sales", 0.08, 0.4);
    DesignText levels{{"values", {3 - step, 3, 3 + step}}};
    if (kind == "sale")
      levels = {{"values", {3.2 - step, 3.2}}, {"probabilities", {often, 1 - often}}};
    variables["list"] = drawn("good", "categorical", levels);
    variables["cents"] = drawn("good", "normal", {{"sd", dice.between("cents", 0.01, 0.1)}});
    price = "list + cents";
  }
  variables["price"] = price;
}

/// The formula of a taste with a mean near 0 and a spread near 1, from the variable `taste`.
std::string add_tastes(const Dice& dice, const std::string& kind, DesignText& variables) {
  const DesignText correlation{{"goods", dice.between("taste correlation", -0.4, 0.7)},
                               {"scale", "latent"}};
  DesignText& taste = variables["taste"] = drawn("good", "normal", {{"correlation", correlation}});
  if (kind == "skewed") return "1.2 * (exp(0.7 * taste) - 1.3)";
  if (kind == "two-humped") return "0.5 * taste + 0.6 * sign(taste)";
  if (kind == "heavy-tailed") {
    taste.update({{"distribution", "student_t"}, {"df", 3}, {"scale", 0.7}});
  }
  return "taste";
}

/// The bundle's utility.
std::string add_interaction(const Dice& dice, const std::string& kind, DesignText& design) {
  if (kind == "no") return "0";
  DesignText& variables = design["variables"];
  variables["synergy"] = drawn("bundle", "normal",
                               {{"mean", dice.between("interaction", -0.6, 0.6)},
                                {"sd", dice.between("interaction spread", 0.1, 0.6)}});
  const double rho = kind.starts_with("income") ? dice.either_way("rhob", 0.1, 0.6) : 0;
  if (!kind.ends_with("discount")) return fmt::format("synergy + {} * income", rho);
  variables["discount"] = drawn("bundle", "uniform", {{"min", -1.25}, {"max", 1.25}});
  variables["advert"] = drawn("bundle", "bernoulli", {{"p", 0.4}});
  design["covariates"]["bundle"] = {"discount", "advert"};
  design["coefficients"].update({{"gamma", dice.between("gamma", 0.2, 0.8)}, {"rhob", rho}});
  return "index + synergy";
}

}  // namespace

RandomDesign random_design(std::uint64_t seed) {
  const Dice dice{Stream(seed, "random design", 0, 0)};
  const int periods = dice.among<int>("periods", {1, 1, 1, 1, 2, 3, 4, 6});
  const bool panel = periods > 1;
  const std::string prices = dice.among(
      "prices", {"smooth", "smooth", "deals", "narrow", "sale", panel ? "sticky" : "three-point"});
  const std::string tastes =
      dice.among("tastes", {"normal", "skewed", "heavy-tailed", "two-humped"});
  const std::string interaction =
      dice.among("kind", {"no", "random", "random", "discount", "income", "income and discount"});
  const bool saturating = dice.chance("saturating", 0.25);
  const double beta = dice.between("beta", 0.2, 1.2);
  const double promoted = dice.between("promoted", 0.15, 0.5);

  DesignText design{{"name", fmt::format("random{}", seed)}, {"sign", -1}, {"periods", periods}};
  design["description"] =
      fmt::format("{} prices, {} tastes, {} interaction{}{}", prices, tastes, interaction,
                  saturating ? ", saturating" : "", panel ? fmt::format(", T = {}", periods) : "");
  design["covariates"] = {{"good", {"price", "promo"}}, {"common", {"income"}}};
  design["coefficients"] = {{"beta", beta},
                            {"rho1", dice.between("rho1", 0, 0.6)},
                            {"rho2", dice.between("rho2", -0.3, 0.4)}};
  design["variables"]["promo"] = drawn("good", "bernoulli", {{"p", promoted}});
  design["variables"]["rank"] = drawn("person", "normal");
  design["variables"]["income"] = dice.among("income", {"rank", "1.6 * (exp(rank / 2) - 1.13)"});
  add_prices(dice, prices, design["variables"]);

  std::string utility =
      fmt::format("index + {:.2f}", 3 - beta * promoted + dice.between("appeal", -0.7, 0.2));
  if (panel) {
    design["variables"]["rank"]["correlation"] = {{"periods", dice.between("lasting", 0, 0.8)}};
    design["variables"]["habit"] = drawn("good", "normal", {{"fixed", true}, {"correlation", 0.5}});
    utility += " + 0.8 * habit + 0.4 * (price.mean - 3)";
  }
  if (saturating) utility = "1.5 * atan(" + utility + ")";
  const std::string taste = add_tastes(dice, tastes, design["variables"]);
  const std::string bundle = add_interaction(dice, interaction, design);
  design["utility"] = {
      {"good", fmt::format("{} + {} * ({})", utility, dice.between("noise", 0.6, 1.1), taste)},
      {"bundle", bundle}};
  const int people = dice.among<int>("people", {1000, 1000, 2000, 4000}) * (periods == 2 ? 3 : 1);
  return {design.dump(2), people,
          (prices == "smooth" || prices == "deals") && interaction != "income"};
}

}  // namespace bundlesim::bench
