// Items are processed in batches, one per lane, so that every operation is a short loop that compilers vectorise.
#pragma once

#include <cstddef>

// Keeps a short loop whole until the vectoriser has seen it.
#if defined(__GNUC__) && !defined(__clang__)
#define RESIDUA_VECTOR_LOOP _Pragma("GCC unroll 1")
#else
#define RESIDUA_VECTOR_LOOP
#endif

namespace residua::integrate {

constexpr int kLanes = 32;

template <class T>
struct alignas(64) LanesOf {
  T lane[kLanes];

  T& operator[](int i) { return lane[i]; }
  const T& operator[](int i) const { return lane[i]; }
};

using Lanes = LanesOf<double>;

// out (+)= the sum over k of weights[k] * in[k].
template <bool kAdd>
inline void combine(const double* weights, const Lanes* in, int count, Lanes& out) {
  double sum[kLanes];
  for (int l = 0; l < kLanes; ++l) sum[l] = kAdd ? out[l] : 0.0;
  for (int k = 0; k < count; ++k) {
    const double weight = weights[k];
    if (weight == 0) continue;
    for (int l = 0; l < kLanes; ++l) sum[l] += weight * in[k][l];
  }
  for (int l = 0; l < kLanes; ++l) out[l] = sum[l];
}

}  // namespace residua::integrate
