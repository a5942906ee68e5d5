// The passes of a multigrid cycle over one level, whose scaled matrix is L + I + U (see level.h).
//
// A forward sweep solves (L + I) x' = b - U x. Its residual is therefore b - (L + I + U) x' = U x - U x', which needs
// only the upper triangle if U x is kept from the sweep. From x = 0 the sweep itself needs only the lower one, so the
// sweep and the residual together read the matrix once. Eisenstat (1981) saves a product in SSOR by the same identity.
#include <thread>

#include "solve/multigrid/smoother/level.h"

namespace residua::solve {

// Calls body(block, slice, its first place) for all slices, in any order.
template <class Body>
void Level::for_slices(Body body) const {
  parallel_tasks(blocks_.size(), [&](std::size_t rank, int) {
    const Block& block = blocks_[rank];
    const Body local = body;
    for (int slice = 0; slice < block.slices; ++slice) local(block, slice, block.first_place + slice * kLanes);
  });
}

// Calls body(block) for all blocks as if in order. Each task takes the first free block whose neighbours before it are
// finished. The earliest unfinished block is always either at work or free to take, so this cannot deadlock.
template <class Body>
void Level::sweep(bool forwards, Body body) {
  constexpr std::size_t kLookAhead = 16;
  const std::size_t count = blocks_.size();
  // Each sweep has two marks of its own, so the states need no clearing in between.
  const unsigned taken = ++sweep_count_, finished = ++sweep_count_;
  const auto rank_at = [&](std::size_t index) { return forwards ? index : count - 1 - index; };
  const auto is_free = [&](unsigned state) { return state != taken && state != finished; };
  const auto try_to_take = [&](std::size_t rank) {
    unsigned state = states_[rank];
    const std::vector<int>& before = forwards ? blocks_[rank].earlier : blocks_[rank].later;
    return is_free(state) &&
           std::all_of(before.begin(), before.end(), [&](int other) { return states_[other] == finished; }) &&
           states_[rank].compare_exchange_strong(state, taken);
  };
  std::atomic<std::size_t> first_free{0};  // or one before it
  const auto take_one = [&] {
    for (;; std::this_thread::yield()) {
      std::size_t first = first_free;
      while (first < count && !is_free(states_[rank_at(first)])) ++first;
      first_free = first;
      for (std::size_t index = first; index < std::min(count, first + kLookAhead); ++index) {
        if (try_to_take(rank_at(index))) return rank_at(index);
      }
    }
  };
  parallel_tasks(count, [&](std::size_t, int) {
    const std::size_t rank = take_one();
    body(blocks_[rank]);
    states_[rank] = finished;
  });
}

double Level::load(const double* r, double scale) {
  // Keeps the sweeps away from subnormal numbers, which are slow, where r is 0.
  constexpr float kFloor = 1e-30f;
  std::vector<double> largest(blocks_.size());
  parallel_tasks(blocks_.size(), [&](std::size_t rank, int) {
    const double factor = scale;
    double most = 0;
    for (int row = blocks_[rank].first_row; row < blocks_[rank].end_row; ++row) {
      const double value = r[row] * inverse_diagonal_[row];
      most = std::max(most, std::abs(value));
      if (places_[row] != 0) b_[places_[row]] = static_cast<float>(value * factor) + kFloor;
    }
    largest[rank] = most;
  });
  return *std::max_element(largest.begin(), largest.end());
}

void Level::store(double* z, double scale) const {
  each(inverse_diagonal_.size(),
       [=, x = x_.data(), places = places_.data()](std::size_t i) { z[i] = scale * x[places[i]]; });
}

// Relaxes a block forwards or backwards, as `Step` is 1 or -1. A forward pass leaves U x in `residual_`.
template <int Step>
void Level::relax(const Block& block) {
  float* const x = x_.data();
  const float* const b = b_.data();
  for (int step = 0; step < block.slices; ++step) {
    const int slice = Step > 0 ? step : block.slices - 1 - step, at = block.first_place + slice * kLanes;
    const Floats upper = block.upper.times<Step>(slice, x);
    if (Step > 0) store_lanes(&residual_[at], upper);
    store_lanes(x + at, load_lanes(b + at) - (block.lower.times<Step>(slice, x) + upper));
  }
}

void Level::relax_from_zero(const Block& block) {
  float* const x = x_.data();
  const float* const b = b_.data();
  for (int slice = 0, at = block.first_place; slice < block.slices; ++slice, at += kLanes) {
    store_lanes(x + at, load_lanes(b + at) - block.lower.times(slice, x));
  }
}

void Level::presmooth(bool from_zero) {
  if (from_zero) sweep(true, [&](const Block& block) { relax_from_zero(block); });
  for (int pass = from_zero; pass < sweeps_; ++pass) sweep(true, [&](const Block& block) { relax<1>(block); });
}

void Level::postsmooth() {
  for (int pass = 0; pass < sweeps_; ++pass) sweep(false, [&](const Block& block) { relax<-1>(block); });
}

void Level::restrict_residual(Level& coarse, bool from_zero) {
  // After a single sweep from zero, the old U x is 0 and has not been stored.
  const bool relaxed = !from_zero || sweeps_ > 1;
  for_slices([=, x = x_.data(), residual = residual_.data()](const Block& block, int slice, int at) {
    store_lanes(residual + at, (relaxed ? load_lanes(residual + at) : Floats{}) - block.upper.times(slice, x));
  });
  coarse.gather_from_finer(residual_.data());
}

void Level::restrict_load(Level& coarse) const { coarse.gather_from_finer(b_.data()); }

void Level::gather_from_finer(const float* fine) {
  for_slices([fine, b = b_.data()](const Block& block, int slice, int at) {
    store_lanes(b + at, block.from_finer.times(slice, fine));
  });
}

void Level::prolong(const Level& coarse, bool add) {
  for_slices([add, source = coarse.x_.data(), x = x_.data()](const Block& block, int slice, int at) {
    store_lanes(x + at, (add ? load_lanes(x + at) : Floats{}) + block.from_coarser.times(slice, source));
  });
}

}  // namespace residua::solve
