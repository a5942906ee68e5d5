// Single-precision sparse rows, stored eight abreast so that products need no branch per row
// (sliced ELLPACK; Kreutzer, Hager, Wellein, Fehske and Bishop, 2014).
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <mutex>

#include "solve/vectors.h"

namespace residua::solve {

constexpr int kLanes = 8;

// One entry from each row of a slice.
struct alignas(64) Pack {
  std::int32_t columns[kLanes];
  float values[kLanes];
};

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

  // Makes room, filled with zeros in column `blank`, once starts[s + 1] holds the width of slice s.
  void allocate(PackArena& arena, int blank) {
    for (std::size_t slice = 1; slice < starts.size(); ++slice) starts[slice] += starts[slice - 1];
    packs = arena.take(starts.back());
    Pack empty{};
    std::fill_n(empty.columns, kLanes, blank);
    std::fill_n(packs, starts.back(), empty);
  }

  void widen(int place, std::uint32_t length) {
    std::uint32_t& width = starts[place / kLanes + 1];
    width = std::max(width, length);
  }

  // Adds the product of a slice and x to `sums`. `Step` is the direction in which the caller goes through the slices.
  template <int Step = 1>
  void add_product(int slice, const float* x, float (&sums)[kLanes]) const {
    const std::ptrdiff_t begin = starts[slice], end = starts[slice + 1];
    const std::ptrdiff_t first = Step > 0 ? begin : end - 1, stop = Step > 0 ? end : begin - 1;
    for (std::ptrdiff_t k = first; k != stop; k += Step) {
      prefetch(packs + k, 32 * Step);
      // Gather instructions are no faster than this, and on some processors much slower.
      for (int lane = 0; lane < kLanes; ++lane) sums[lane] += packs[k].values[lane] * x[packs[k].columns[lane]];
    }
  }
};

}  // namespace residua::solve
