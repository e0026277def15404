// Makes a plugin of plain C++20 structs:
//
//   BUNDLESIM_PLUGIN(MyDesign, MyEstimator)
//
// Both kinds have `name` and `description`, which are C strings. A design also has
//
//   Shape shape;
//   Numbers constants;                                                            // optional
//   Numbers truth(const Numbers& constants) const;
//   void generate(const Numbers& constants, Random& random, Sample& sample) const;
//
// and an estimator
//
//   std::vector<Option> options;                                                  // optional
//   std::vector<Reported> quantities;                                             // optional
//   bool estimates(const Numbers& options, const Model&, const Parameter&) const;
//   Fit fit(const Numbers& options, Random& random, const Sample& sample) const;
//   double memory(const Numbers& options, const Model&, std::int64_t people) const;  // optional
//
// An exception from `estimates` refuses the design, and one from `fit` makes a failed fit.
#pragma once

#include <memory>
#include <stdexcept>

#include "plugin_types.hpp"

namespace bundlesim::plugin::detail {

/// Exceptions must not cross the C interface.
template <class Work>
const char* message_of(const Work& work) noexcept {
  thread_local std::string message;
  try {
    work();
    return nullptr;
  } catch (const std::exception& error) {
    message = error.what();
    return message.c_str();
  } catch (...) {
    return "an exception that is no std::exception";
  }
}

template <class Named>
Numbers by_name(const std::vector<Named>& declared, const double* values) {
  Numbers numbers;
  for (std::size_t i = 0; i < declared.size(); ++i) numbers[declared[i].name] = values[i];
  return numbers;
}

template <class User>
struct DesignBridge {
  User user{};
  std::vector<bundlesim_block> indices;
  std::vector<bundlesim_constant> constants;

  static bundlesim_block block(std::uint32_t goods, const std::vector<Column>& columns) {
    return {goods, static_cast<std::int32_t>(columns.size()),
            reinterpret_cast<const std::uint8_t*>(columns.data())};
  }

  static const char* truth(const void* self, const double* values, void* sink,
                           void (*put)(void*, const char*, double)) {
    const auto& bridge = *static_cast<const DesignBridge*>(self);
    return message_of([&] {
      for (const auto& [name, value] : bridge.user.truth(by_name(bridge.constants, values))) {
        put(sink, std::string(name).c_str(), value);
      }
    });
  }

  static const char* generate(const void* self, const double* values,
                              const bundlesim_random* source, const bundlesim_sample* data,
                              const bundlesim_extra* extra) {
    const auto& bridge = *static_cast<const DesignBridge*>(self);
    Random random(*source);
    Sample sample(*data, *extra);
    return message_of(
        [&] { bridge.user.generate(by_name(bridge.constants, values), random, sample); });
  }

  bundlesim_design_2 additions() const {
    const std::vector<const char*>& extra = user.shape.extra;
    return {static_cast<std::int32_t>(extra.size()), extra.data(), truth, generate};
  }

  bundlesim_design describe() {
    const Shape& shape = user.shape;
    for (int j = 0; j < shape.goods && j < 32; ++j) indices.push_back(block(1U << j, shape.good));
    for (const auto& [goods, columns] : shape.bundles) indices.push_back(block(goods, columns));
    if constexpr (requires { user.constants; }) {
      for (const auto& [name, value] : user.constants) constants.push_back({name.c_str(), value});
    }
    const bundlesim_layout layout{shape.goods, shape.periods,
                                  static_cast<std::int32_t>(indices.size()), indices.data(),
                                  block(0, shape.common)};
    const auto count = static_cast<std::int32_t>(constants.size());
    return {this, user.name, user.description, layout, count, constants.data(), nullptr, nullptr};
  }
};

template <class User>
struct EstimatorBridge {
  User user{};
  std::vector<Option> options;
  std::vector<Reported> quantities;

  std::size_t position_of(const Model& model, const std::string& name) const {
    for (int i = 0; i < model.parameter_count; ++i) {
      if (name == model.parameters[i].name) return i;
    }
    for (std::size_t q = 0; q < quantities.size(); ++q) {
      if (name == quantities[q].name) return model.parameter_count + q;
    }
    throw std::invalid_argument("the model has no parameter '" + name +
                                "', and `quantities` does not list it");
  }

  static const char* select(const void* self, const double* values, const Model* model,
                            std::uint8_t* estimated) {
    const auto& bridge = *static_cast<const EstimatorBridge*>(self);
    return message_of([&] {
      const Numbers set = by_name(bridge.options, values);
      for (int i = 0; i < model->parameter_count; ++i) {
        estimated[i] = bridge.user.estimates(set, *model, model->parameters[i]);
      }
    });
  }

  static const char* fit(const void* self, const double* values, const bundlesim_random* source,
                         const bundlesim_sample* data, const bundlesim_extra* extra,
                         bundlesim_estimate_2* out, double* criterion) {
    const auto& bridge = *static_cast<const EstimatorBridge*>(self);
    return message_of([&] {
      Random random(*source);
      const Fit result =
          bridge.user.fit(by_name(bridge.options, values), random, Sample(*data, *extra));
      for (const auto& [name, e] : result.estimates) {
        out[bridge.position_of(*data->model, name)] = {e.value, e.lower, e.upper, e.standard_error,
                                                       e.p_value};
      }
      *criterion = result.criterion;
    });
  }

  bundlesim_estimator_2 additions() {
    if constexpr (requires { quantities = user.quantities; }) quantities = user.quantities;
    return {static_cast<std::int32_t>(quantities.size()), quantities.data(), fit};
  }

  bundlesim_estimator describe() {
    if constexpr (requires { user.options; }) options = user.options;
    const auto count = static_cast<std::int32_t>(options.size());
    bundlesim_estimator result{this,           user.name, user.description, count,
                               options.data(), select,    nullptr,          nullptr};
    if constexpr (requires { &User::memory; }) {
      result.memory = [](const void* self, const double* values, const Model* model,
                         std::int64_t people) {
        const auto& bridge = *static_cast<const EstimatorBridge*>(self);
        double bytes = 0;
        message_of(
            [&] { bytes = bridge.user.memory(by_name(bridge.options, values), *model, people); });
        return bytes;
      };
    }
    return result;
  }
};

/// Owns one of each struct, and everything that the C interface points to.
template <class... Users>
class Exports {
 public:
  Exports() {
    (add<Users>(), ...);
    plugin_ = {{BUNDLESIM_PLUGIN_VERSION_2, static_cast<std::int32_t>(designs_.size()),
                designs_.data(), static_cast<std::int32_t>(estimators_.size()), estimators_.data()},
               designs_2_.data(),
               estimators_2_.data()};
  }
  const bundlesim_plugin* plugin() const { return &plugin_.base; }

 private:
  template <class User>
  void add() {
    if constexpr (requires { &User::generate; }) {
      keep<DesignBridge<User>>(designs_, designs_2_);
    } else {
      keep<EstimatorBridge<User>>(estimators_, estimators_2_);
    }
  }

  template <class Bridge, class Described, class Added>
  void keep(std::vector<Described>& list, std::vector<Added>& added) {
    const auto bridge = std::make_shared<Bridge>();
    list.push_back(bridge->describe());
    added.push_back(bridge->additions());
    bridges_.push_back(bridge);
  }

  std::vector<std::shared_ptr<void>> bridges_;
  std::vector<bundlesim_design> designs_;
  std::vector<bundlesim_estimator> estimators_;
  std::vector<bundlesim_design_2> designs_2_;
  std::vector<bundlesim_estimator_2> estimators_2_;
  bundlesim_plugin_2 plugin_{};
};

}  // namespace bundlesim::plugin::detail

/// Defines the library's entry point, from any number of designs and estimators.
#define BUNDLESIM_PLUGIN(...)                                               \
  extern "C" const bundlesim_plugin* bundlesim_plugin_entry() {             \
    static const ::bundlesim::plugin::detail::Exports<__VA_ARGS__> exports; \
    return exports.plugin();                                                \
  }
