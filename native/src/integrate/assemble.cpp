// Adds the entries of each item to a vector: vector[node(item, i)] += entry(item, i). Floating-point sums depend on
// their order, so the entries are always added in the same one, whichever thread has computed them.
#include "integrate/assemble.h"

#include <atomic>

#include "integrate/batch.h"

namespace residua::integrate {
namespace {

// The entries of some batches, computed and waiting to be added.
class Contributions {
 public:
  Contributions(const Job& job, int components, std::size_t capacity)
      : job_(job), components_(components), batch_(job), values_(capacity), places_(capacity) {}

  void compute(std::size_t first_item) {
    last_count_ = batch_.evaluate(first_item);
    std::size_t output = 0;
    for (const Block& block : job_.blocks) {
      batch_.contract(block, output, &values_[used_]);
      output += block.point_terms.size();
      const LanesOf<Index>* const nodes = batch_.nodes(block.row_gather);
      const Index stride = components_, component = block.row_component;
      for (int i = 0; i < job_.gathers[block.row_gather].width; ++i) {
        LanesOf<Index> places;
        for (int l = 0; l < kLanes; ++l) places[l] = nodes[i][l] * stride + component;
        places_[used_++] = places;
      }
    }
    if (last_count_ == kLanes) full_ = used_;
  }

  void add_to(double* out) {
    const LanesOf<Index>* const places = places_.data();
    const Lanes* const values = values_.data();
    for (std::size_t e = 0; e < full_; ++e) {
      RESIDUA_UNROLLED
      for (int l = 0; l < kLanes; ++l) out[places[e][l]] += values[e][l];
    }
    for (std::size_t e = full_; e < used_; ++e) {
      for (int l = 0; l < last_count_; ++l) out[places[e][l]] += values[e][l];
    }
    used_ = full_ = 0;
  }

 private:
  const Job& job_;
  int components_;
  Batch batch_;
  Array<Lanes> values_;
  Array<LanesOf<Index>> places_;
  std::size_t used_ = 0, full_ = 0;
  int last_count_ = 0;
};

}  // namespace

// Threads compute pieces side by side and then take turns, in the pieces' order, to add them.
void assemble(const Job& job, int components, Span<double> vector) {
  std::size_t entries = 0;
  for (const Block& block : job.blocks) entries += job.gathers[block.row_gather].width;
  if (entries == 0) return;
  const std::size_t batches = std::clamp<std::size_t>(400 / entries, 1, 32);
  const std::size_t piece_size = batches * kLanes;
  PerThread<Contributions> pending;
  std::atomic<std::size_t> turn{0};
  std::atomic<bool> failed{false};
  parallel_tasks((job.count + piece_size - 1) / piece_size, [&](std::size_t piece, int thread) {
    try {
      Contributions& own = pending.get(thread, job, components, batches * entries);
      const std::size_t end = std::min(job.count, (piece + 1) * piece_size);
      for (std::size_t first = piece * piece_size; first < end; first += kLanes) own.compute(first);
      wait_until([&] { return turn == piece || failed; });
      require(!failed, "a cell, node or turn is out of range, or memory ran out");
      own.add_to(vector.data);
      ++turn;
    } catch (...) {
      failed = true;
      throw;
    }
  });
}

Summary summarise(Span<const double> values) {
  constexpr std::size_t kPiece = 8192;
  std::vector<Summary> parts((values.size + kPiece - 1) / kPiece);
  parallel_for(values.size, kPiece, [&](std::size_t begin, std::size_t end) {
    Summary part;
    for (std::size_t i = begin; i < end; ++i) part = {part.sum + values[i], std::max(part.largest, values[i])};
    parts[begin / kPiece] = part;
  });
  Summary whole;
  for (const Summary& part : parts) whole = {whole.sum + part.sum, std::max(whole.largest, part.largest)};
  return whole;
}

}  // namespace residua::integrate
