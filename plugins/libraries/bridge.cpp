#include "plugins/libraries/bridge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/normal_distribution.hpp>

#include "model/columns.hpp"
#include "model/outside_code.hpp"

namespace bundlesim {
namespace {

/// Named as in a data file: `owner` is 0 for the common regressors.
std::vector<Covariate> block_covariates(const bundlesim_block& block, int goods, GoodSet owner) {
  const int least = owner == 0 ? 0 : 1;
  if (block.columns < least || block.columns > kMaxPluginEntries) {
    throw InputError(fmt::format("a block has {} columns; it must have from {} to {}",
                                 block.columns, least, kMaxPluginEntries));
  }
  std::vector<Covariate> covariates;
  covariates.reserve(block.columns);
  for (int k = 0; k < block.columns; ++k) {
    covariates.push_back(
        {column_name(goods, owner, k), block.discrete != nullptr && block.discrete[k] != 0});
  }
  return covariates;
}

}  // namespace

std::string checked_name(const char* name) { return plain_name(plugin_text(name)); }

std::string plugin_text(const char* text) { return text == nullptr ? "" : one_line(text); }

Layout checked_layout(const bundlesim_layout& declared, const bundlesim_design_2& added) {
  if (declared.goods < 2 || declared.goods > kMaxGoods) {
    throw InputError(fmt::format("goods must be from 2 to {}, not {}", kMaxGoods, declared.goods));
  }
  if (declared.periods < 1 || declared.periods > kMaxPluginEntries) {
    throw InputError(
        fmt::format("periods must be from 1 to {}, not {}", kMaxPluginEntries, declared.periods));
  }
  Layout layout{declared.goods, declared.periods, {}, {}};
  const auto blocks = checked_array(declared.indices, declared.index_count, "indices");
  const std::vector<GoodSet> bundles = bundles_of(layout.goods);
  auto next_bundle = bundles.begin();
  for (const bundlesim_block& block : blocks) {
    if (layout.index_count() < layout.goods) {
      if (block.goods != 1U << layout.index_count() || block.columns != blocks[0].columns) break;
    } else {
      next_bundle = std::find(next_bundle, bundles.end(), block.goods);
      if (next_bundle == bundles.end()) break;
      ++next_bundle;
    }
    layout.indices.push_back({block.goods, block_covariates(block, layout.goods, block.goods)});
  }
  if (layout.index_count() < std::max(layout.goods, declared.index_count)) {
    throw InputError(
        "the indices must be the goods in order, with equally many columns, and then bundles by "
        "size and name");
  }
  layout.common = block_covariates(declared.common, layout.goods, 0);
  for (const char* name : checked_array(added.extra, added.extra_count, "extra columns")) {
    check_extra_name(layout, plugin_text(name));
    layout.extra.push_back({name});
  }
  return layout;
}

ModelView::ModelView(const Layout& layout) : parameters_(parameters_of(layout)) {
  for (const Parameter& p : parameters_) {
    c_parameters_.push_back({p.name.c_str(), p.index, p.column, p.common});
  }
  const auto block = [&](GoodSet goods, const std::vector<Covariate>& covariates) {
    std::vector<std::uint8_t>& flags = discrete_.emplace_back();
    for (const Covariate& covariate : covariates) flags.push_back(covariate.discrete);
    return bundlesim_block{goods, static_cast<std::int32_t>(flags.size()), flags.data()};
  };
  for (const Index& index : layout.indices) {
    indices_.push_back(block(index.goods, index.covariates));
  }
  model_ = {{layout.goods, layout.periods, layout.index_count(), indices_.data(),
             block(0, layout.common)},
            static_cast<std::int32_t>(c_parameters_.size()),
            c_parameters_.data()};
}

SampleView::SampleView(Sample& sample, const ModelView& model) {
  for (Eigen::MatrixXd& x : sample.x) x_.push_back(x.data());
  sample_ = {model.get(), sample.people(),      sample.rows(),       sample.first_row.data(),
             x_.data(),   sample.common.data(), sample.choice.data()};
  for (const Covariate& column : sample.layout.extra) extra_names_.push_back(column.name.c_str());
  extra_ = {static_cast<std::int32_t>(extra_names_.size()), extra_names_.data(),
            sample.extra.data()};
}

bundlesim_random random_view(Stream& stream) {
  return {&stream, [](void* state) { return static_cast<Stream*>(state)->uniform(); },
          [](void* state) {
            return boost::random::normal_distribution<double>()(*static_cast<Stream*>(state));
          }};
}

}  // namespace bundlesim
