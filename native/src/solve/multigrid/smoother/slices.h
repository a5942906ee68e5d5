// Single-precision sparse rows, stored eight abreast so that products need no branch per row (sliced ELLPACK; Kreutzer,
// Hager, Wellein, Fehske and Bishop, 2014). Pack k of a slice holds entry k of each of its rows, and fills one cache
// line. Rows that are shorter than the slice's longest are padded with zeros.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <deque>
#include <mutex>

#include "solve/algebra/vectors.h"

namespace residua::solve {

constexpr int kLanes = 8;

// One number for each row of a slice. Left to itself, GCC now and then works on the lanes one by one.
#if defined(__GNUC__) && defined(__AVX2__)
using Floats = float __attribute__((vector_size(4 * kLanes)));
#else
struct Floats {
  float lane[kLanes];

  friend Floats operator+(Floats a, const Floats& b) {
    for (int l = 0; l < kLanes; ++l) a.lane[l] += b.lane[l];
    return a;
  }
  friend Floats operator-(Floats a, const Floats& b) {
    for (int l = 0; l < kLanes; ++l) a.lane[l] -= b.lane[l];
    return a;
  }
  friend Floats operator*(Floats a, const Floats& b) {
    for (int l = 0; l < kLanes; ++l) a.lane[l] *= b.lane[l];
    return a;
  }
};
#endif

inline Floats load_lanes(const float* from) {
  Floats lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

inline void store_lanes(float* to, const Floats& lanes) { std::memcpy(to, &lanes, sizeof lanes); }

// One entry from each row of a slice.
struct alignas(64) Pack {
  std::int32_t columns[kLanes];
  float values[kLanes];
};

inline Pack blank_pack(int column) {
  Pack pack{};
  std::fill_n(pack.columns, kLanes, column);
  return pack;
}

// Hands out packs to several threads.
class PackArena {
 public:
  explicit PackArena(std::size_t expected) : block_size_(std::min(expected, std::size_t{1} << 16)) {}

  Pack* take(std::size_t count) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (blocks_.empty() || used_ + count > blocks_.back().size()) {
      blocks_.emplace_back(std::max(count, block_size_));
      used_ = 0;
    }
    used_ += count;
    return blocks_.back().data() + used_ - count;
  }

 private:
  std::mutex mutex_;
  std::deque<Array<Pack>> blocks_;
  std::size_t block_size_, used_ = 0;
};

// Successive slices.
struct Strip {
  Pack* packs = nullptr;
  Array<std::uint32_t> starts;

  // Makes room, filled with zeros, once starts[s + 1] holds the width of slice s.
  void allocate(PackArena& arena) {
    for (std::size_t slice = 1; slice < starts.size(); ++slice) starts[slice] += starts[slice - 1];
    packs = arena.take(starts.back());
    std::fill_n(packs, starts.back(), Pack{});
  }

  void widen(int place, std::uint32_t length) {
    std::uint32_t& width = starts[place / kLanes + 1];
    width = std::max(width, length);
  }

  // A slice times x. `Step` is the direction in which the caller goes through the slices.
  template <int Step = 1>
  Floats times(int slice, const float* x) const {
    Floats sums{};
    const std::ptrdiff_t begin = starts[slice], end = starts[slice + 1];
    for (std::ptrdiff_t k = Step > 0 ? begin : end - 1, stop = Step > 0 ? end : begin - 1; k != stop; k += Step) {
      const Pack* const pack = packs + k;
      prefetch(pack, 32 * Step);
      // Gather instructions are no faster than this, and on some processors much slower.
      const std::int32_t* const c = pack->columns;
      sums = sums +
             load_lanes(pack->values) * Floats{x[c[0]], x[c[1]], x[c[2]], x[c[3]], x[c[4]], x[c[5]], x[c[6]], x[c[7]]};
    }
    return sums;
  }
};

}  // namespace residua::solve
