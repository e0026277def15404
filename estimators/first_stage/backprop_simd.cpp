#include <algorithm>
#include <numbers>

#include "estimators/first_stage/backprop.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/first_stage/backprop_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/numeric/floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

constexpr int kRows = Chunks::kRows;

/// GCC would load the vector again for each product that uses it, and loads are the scarcer.
HWY_INLINE FloatVector load_once(const float* at) {
  FloatVector vector = hn::Load(Floats(), at);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  __asm__("" : "+v"(vector.raw));
#endif
  return vector;
}

/// Replaces each of `count` numbers x by 1 / (1 + e^−x), to within 3e-7.
void apply_logistic(float* values, int count) {
  const Floats d;
  // Adding 1.5 · 2^23 rounds to a whole number n, and leaves the exponent of 2^n in the low bits.
  const auto magic = hn::Set(d, 12582912.0F + 127);
  const auto to_power = hn::Set(d, -std::numbers::log2e_v<float>);
#pragma GCC unroll 2
  for (int i = 0; i < count; i += kWidth) {
    // There a float is saturated, and the products that follow stay clear of subnormals.
    const auto x = hn::Min(hn::Max(hn::Load(d, values + i), hn::Set(d, -17)), hn::Set(d, 17));
    const auto shifted = hn::MulAdd(x, to_power, magic);
    const auto f = hn::MulSub(x, to_power, hn::Sub(shifted, magic));
    // 2^f is up / down for |f| ≤ 1/2, so one division serves the power and the logistic.
    const auto even = hn::MulAdd(f, f, hn::Set(d, 25.039107F));
    const auto up = hn::MulAdd(f, hn::Set(d, 8.6778388F), even);
    const auto down = hn::NegMulAdd(f, hn::Set(d, 8.6778388F), even);
    const auto power = hn::BitCast(d, hn::ShiftLeft<23>(hn::BitCast(Words(), shifted)));
    hn::Store(hn::Div(down, hn::MulAdd(up, power, down)), d, values + i);
  }
}

// Each of these turns the weighted sum at a place in a chunk into what is stored there.

struct Linear {
  HWY_INLINE FloatVector operator()(FloatVector sum, int /*at*/) const { return sum; }
};

struct Residual {
  const float* targets;
  const float* exists;

  HWY_INLINE FloatVector operator()(FloatVector sum, int at) const {
    const Floats d;
    return hn::Mul(hn::Sub(sum, hn::Load(d, targets + at)), hn::Load(d, exists + at % kRows));
  }
};

struct TimesSlope {
  const float* values;

  HWY_INLINE FloatVector operator()(FloatVector sum, int at) const {
    const auto value = hn::Load(Floats(), values + at);
    return hn::Mul(sum, hn::NegMulAdd(value, value, value));
  }
};

/// The weight from column i of the source to column o of the result is at[o · per_out + i ·
/// per_in].
struct Weights {
  const float* at;
  int per_out;
  int per_in;
  int ins;
  /// Whether a bias follows the weights of the last column.
  bool biased;
};

/// The blocks here and in `correlate_block` fill the sixteen registers of AVX2, and no more.
template <int kOuts, class Finish>
HWY_INLINE void combine_block(const Weights w, const float* HWY_RESTRICT in, int rows, int first,
                              const Finish finish, float* HWY_RESTRICT out) {
  const Floats d;
  constexpr int kVectors = 4;
  for (int row = 0; row < rows; row += kVectors * kWidth) {
    FloatVector sums[kOuts][kVectors];
    const float* at_input = w.at + first * w.per_out;
#pragma GCC unroll 4
    for (int o = 0; o < kOuts; ++o) {
      const auto bias = hn::Set(d, w.biased ? at_input[o * w.per_out + w.ins * w.per_in] : 0.0F);
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) sums[o][v] = bias;
    }
#pragma GCC unroll 1
    for (int i = 0; i < w.ins; ++i, at_input += w.per_in) {
      FloatVector weight[kOuts];
#pragma GCC unroll 4
      for (int o = 0; o < kOuts; ++o) weight[o] = hn::Set(d, at_input[o * w.per_out]);
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) {
        const auto column = load_once(in + i * kRows + row + v * kWidth);
#pragma GCC unroll 4
        for (int o = 0; o < kOuts; ++o) sums[o][v] = hn::MulAdd(weight[o], column, sums[o][v]);
      }
    }
#pragma GCC unroll 4
    for (int o = 0; o < kOuts; ++o) {
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) {
        const int at = (first + o) * kRows + row + v * kWidth;
        hn::Store(finish(sums[o][v], at), d, out + at);
      }
    }
  }
}

/// Each of `outs` columns is `finish` of a weighted sum of the columns of `in`.
template <class Finish>
void combine(const Weights& w, const float* in, int rows, int outs, const Finish& finish,
             float* out) {
  int o = 0;
  for (; o + 3 <= outs; o += 3) combine_block<3>(w, in, rows, o, finish, out);
  for (; o < outs; ++o) combine_block<1>(w, in, rows, o, finish, out);
}

template <int kOuts, int kIns>
HWY_INLINE void correlate_block(const float* HWY_RESTRICT deltas, const float* HWY_RESTRICT in,
                                int rows, int ins, float* HWY_RESTRICT partial) {
  const Floats d;
  FloatVector sums[kOuts][kIns];
#pragma GCC unroll 4
  for (int o = 0; o < kOuts; ++o) {
#pragma GCC unroll 4
    for (int i = 0; i < kIns; ++i) sums[o][i] = hn::Load(d, partial + (o * ins + i) * kWidth);
  }
#pragma GCC unroll 1
  for (int row = 0; row < rows; row += kWidth) {
    FloatVector delta[kOuts];
#pragma GCC unroll 4
    for (int o = 0; o < kOuts; ++o) delta[o] = load_once(deltas + o * kRows + row);
#pragma GCC unroll 4
    for (int i = 0; i < kIns; ++i) {
      const auto column = load_once(in + i * kRows + row);
#pragma GCC unroll 4
      for (int o = 0; o < kOuts; ++o) sums[o][i] = hn::MulAdd(delta[o], column, sums[o][i]);
    }
  }
#pragma GCC unroll 4
  for (int o = 0; o < kOuts; ++o) {
#pragma GCC unroll 4
    for (int i = 0; i < kIns; ++i) hn::Store(sums[o][i], d, partial + (o * ins + i) * kWidth);
  }
}

/// Adds the product of each of kOuts columns of `deltas` with each column of `in` to the partial
/// sums.
template <int kOuts>
void correlate(const float* deltas, const float* in, int rows, int ins, float* partial) {
  int i = 0;
  for (; i + 4 <= ins; i += 4)
    correlate_block<kOuts, 4>(deltas, in + i * kRows, rows, ins, partial + i * kWidth);
  for (; i + 3 <= ins; i += 3)
    correlate_block<kOuts, 3>(deltas, in + i * kRows, rows, ins, partial + i * kWidth);
  for (; i < ins; ++i)
    correlate_block<kOuts, 1>(deltas, in + i * kRows, rows, ins, partial + i * kWidth);
}

/// Passes a chunk through the hidden layers, and returns the weights of the output layer.
Weights forward(Network& network, const float* in, int rows) {
  const float* weights = network.weights.data();
  for (std::size_t layer = 0;; ++layer) {
    const int ins = network.sizes[layer] + 1;
    const int outs = network.sizes[layer + 1];
    const Weights w{weights, ins, 1, ins - 1, true};
    if (layer + 1 == network.values.size()) return w;
    float* values = network.values[layer].chunk(0);
    combine(w, in, rows, outs, Linear(), values);
    for (int o = 0; o < outs; ++o) apply_logistic(values + o * kRows, rows);
    in = values;
    weights += ins * outs;
  }
}

/// The fast path of one output on three units: the residual, the output's partial sums and the
/// units' deltas in one pass.
void turn_at_output(const float* weights, const float* HWY_RESTRICT units, int rows,
                    const Residual residual, float* HWY_RESTRICT partial,
                    float* HWY_RESTRICT deltas) {
  const Floats d;
  constexpr int kUnits = 3;
  FloatVector weight[kUnits + 1];
  FloatVector sums[kUnits + 1];
#pragma GCC unroll 4
  for (int i = 0; i <= kUnits; ++i) {
    weight[i] = hn::Set(d, weights[i]);
    sums[i] = hn::Load(d, partial + i * kWidth);
  }
#pragma GCC unroll 1
  for (int row = 0; row < rows; row += kWidth) {
    FloatVector value[kUnits];
    auto error = weight[kUnits];
    for (int i = 0; i < kUnits; ++i) {
      value[i] = load_once(units + i * kRows + row);
      error = hn::MulAdd(weight[i], value[i], error);
    }
    error = residual(error, row);
    sums[kUnits] = hn::Add(sums[kUnits], error);
    for (int i = 0; i < kUnits; ++i) {
      sums[i] = hn::MulAdd(error, value[i], sums[i]);
      hn::Store(hn::Mul(hn::Mul(weight[i], error), hn::NegMulAdd(value[i], value[i], value[i])), d,
                deltas + i * kRows + row);
    }
  }
#pragma GCC unroll 4
  for (int i = 0; i <= kUnits; ++i) hn::Store(sums[i], d, partial + i * kWidth);
}

void add_chunk_gradient(Network& network, const float* inputs, int rows, const Residual& residual) {
  const Weights last = forward(network, inputs, rows);
  int layer = static_cast<int>(network.values.size()) - 1;
  const float* units = network.values[layer - 1].chunk(0);
  auto offset = std::ssize(network.weights);
  if (network.sizes.back() == 1 && last.ins == 3) {
    offset -= last.ins + 1;
    turn_at_output(last.at, units, rows, residual, network.partial.get() + offset * kWidth,
                   network.deltas[--layer].chunk(0));
  } else {
    combine(last, units, rows, network.sizes.back(), residual, network.deltas.back().chunk(0));
  }
  for (;; --layer) {
    const int ins = network.sizes[layer] + 1;
    const int outs = network.sizes[layer + 1];
    offset -= ins * outs;
    const float* in = layer == 0 ? inputs : network.values[layer - 1].chunk(0);
    const float* deltas = network.deltas[layer].chunk(0);
    float* partial = network.partial.get() + offset * kWidth;
    int o = 0;
    for (; o + 3 <= outs; o += 3)
      correlate<3>(deltas + o * kRows, in, rows, ins, partial + o * ins * kWidth);
    for (; o < outs; ++o)
      correlate<1>(deltas + o * kRows, in, rows, ins, partial + o * ins * kWidth);
    if (layer == 0) break;
    combine({network.weights.data() + offset, 1, ins, outs, false}, deltas, rows, ins - 1,
            TimesSlope{in}, network.deltas[layer - 1].chunk(0));
  }
}

void network_gradient_simd(Network& network, const Chunks& inputs, const Chunks& targets,
                           float* gradient) {
  float* partial = network.partial.get();
  std::fill_n(partial, network.weights.size() * kWidth, 0.0F);
  for (int c = 0; c < inputs.count(); ++c) {
    const Residual residual{targets.chunk(c), targets.chunk(c) + network.sizes.back() * kRows};
    add_chunk_gradient(network, inputs.chunk(c), inputs.rows_in(c), residual);
  }
  for (std::size_t w = 0; w < network.weights.size(); ++w, partial += kWidth) {
    gradient[w] = hn::GetLane(hn::SumOfLanes(Floats(), hn::Load(Floats(), partial)));
  }
}

void network_outputs_simd(Network& network, const Chunks& inputs, Chunks& outputs) {
  const float* units = network.values[network.values.size() - 2].chunk(0);
  for (int c = 0; c < inputs.count(); ++c) {
    const int rows = inputs.rows_in(c);
    combine(forward(network, inputs.chunk(c), rows), units, rows, network.sizes.back(), Linear(),
            outputs.chunk(c));
  }
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(network_gradient_simd);
HWY_EXPORT(network_outputs_simd);

void network_gradient(Network& network, const Chunks& inputs, const Chunks& targets,
                      float* gradient) {
  HWY_DYNAMIC_DISPATCH(network_gradient_simd)(network, inputs, targets, gradient);
}

void network_outputs(Network& network, const Chunks& inputs, Chunks& outputs) {
  HWY_DYNAMIC_DISPATCH(network_outputs_simd)(network, inputs, outputs);
}

}  // namespace bundlesim
#endif
