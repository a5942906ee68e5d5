// Items are processed in batches, one per lane, so that every operation is a short loop that compilers vectorise.
#pragma once

#include <cstddef>
#include <cstring>

// Writes out a loop over the lanes that cannot be vectorised, whose counting would otherwise be half its work.
#if defined(__GNUC__) && !defined(RESIDUA_SANITIZED)
#define RESIDUA_UNROLLED _Pragma("GCC unroll 32")
#else
#define RESIDUA_UNROLLED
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

// One vector register. Left to itself, GCC keeps sums in memory.
#if defined(__GNUC__) && defined(__AVX512F__)
using Wide = double __attribute__((vector_size(64)));
#elif defined(__GNUC__) && defined(__AVX2__)
using Wide = double __attribute__((vector_size(32)));
#elif defined(__GNUC__)
using Wide = double __attribute__((vector_size(16)));
#else
using Wide = double;
#endif

constexpr int kWide = sizeof(Wide) / sizeof(double);

inline double entry_of(const Wide* parts, std::size_t index) {
  double entry;
  std::memcpy(&entry, reinterpret_cast<const char*>(parts) + index * sizeof entry, sizeof entry);
  return entry;
}

// out (+)= the sum over k of weights[k] * in[k].
template <bool kAdd>
inline void combine(const double* weights, const Lanes* in, int count, Lanes& out) {
  constexpr int kParts = kLanes / kWide;
  const auto part = [](const Lanes& lanes, int p) {
    Wide wide;
    std::memcpy(&wide, &lanes[p * kWide], sizeof wide);
    return wide;
  };
  Wide sums[kParts];
  RESIDUA_UNROLLED
  for (int p = 0; p < kParts; ++p) sums[p] = kAdd ? part(out, p) : Wide{};
  for (int k = 0; k < count; ++k) {
    const double weight = weights[k];
    if (weight == 0) continue;
    RESIDUA_UNROLLED
    for (int p = 0; p < kParts; ++p) sums[p] += weight * part(in[k], p);
  }
  RESIDUA_UNROLLED
  for (int p = 0; p < kParts; ++p) {
    const Wide sum = sums[p];
    std::memcpy(&out[p * kWide], &sum, sizeof sum);
  }
}

}  // namespace residua::integrate
