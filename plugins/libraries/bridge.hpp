#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/error.hpp"
#include "model/layout.hpp"
#include "model/random.hpp"
#include "plugins/plugin.h"

/// The model's types as the C interface sees them, and checks of what a plugin declares.
namespace bundlesim {

struct Sample;

inline constexpr int kMaxPluginEntries = 1000;

/// Throws InputError unless it is a word of letters, digits and underscores.
std::string checked_name(const char* name);

/// Any text of a plugin's as one line of UTF-8, of modest length. "" for null.
std::string plugin_text(const char* text);

template <class T>
std::span<const T> checked_array(const T* items, int count, const std::string& what) {
  if (count < 0 || count > kMaxPluginEntries || (count > 0 && items == nullptr)) {
    throw InputError("the list of " + what + " is NULL, or its length is not from 0 to " +
                     std::to_string(kMaxPluginEntries));
  }
  return {items, static_cast<std::size_t>(count)};
}

/// Throws InputError if it breaks the rules of plugin.h.
Layout checked_layout(const bundlesim_layout& declared, const bundlesim_design_2& added);

class ModelView {
 public:
  explicit ModelView(const Layout& layout);
  ModelView(const ModelView&) = delete;

  const bundlesim_model* get() const { return &model_; }
  const std::vector<Parameter>& parameters() const { return parameters_; }

 private:
  std::vector<Parameter> parameters_;
  std::vector<bundlesim_parameter> c_parameters_;
  std::vector<std::vector<std::uint8_t>> discrete_;
  std::vector<bundlesim_block> indices_;
  bundlesim_model model_{};
};

/// Lets a plugin write to the sample. The sample and the model must outlive it.
class SampleView {
 public:
  SampleView(Sample& sample, const ModelView& model);
  SampleView(const SampleView&) = delete;

  const bundlesim_sample* get() const { return &sample_; }
  const bundlesim_extra* extra() const { return &extra_; }

 private:
  std::vector<double*> x_;
  bundlesim_sample sample_{};
  std::vector<const char*> extra_names_;
  bundlesim_extra extra_{};
};

/// Draws from the stream, which must outlive the result.
bundlesim_random random_view(Stream& stream);

}  // namespace bundlesim
