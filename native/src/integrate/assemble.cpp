#include "integrate/assemble.h"

#include <atomic>

#include "integrate/batch.h"

namespace residua::integrate {
namespace {

using Places = LanesOf<Index>;

// Finds each column node in each row of each item. A row first notes in `ranks`, by column, where it has each node.
// kColumns is the number of column nodes of a scalar space, or 0 for any number and any space.
template <int kColumns>
void find_places(const Target& target, const Places* row_nodes, int rows, const Places* column_nodes, int any_columns,
                 int count, std::uint8_t* __restrict ranks, Places* __restrict places) {
  const Index* const all = target.columns.data;
  const double* const values = target.values.data;
  const Index* const row_starts = target.row_starts.data;
  const std::size_t row_stride = target.row_components;
  const Index stride = kColumns > 0 ? 1 : target.column_components;
  const int columns = kColumns > 0 ? kColumns : any_columns;
  for (int l = 0; l < count; ++l) {
    for (int i = 0; i < rows; ++i) {
      const Index* const bounds = row_starts + row_nodes[i][l] * row_stride;
      const Index start = bounds[0];
      const Index* const row = all + start;
      Places* const out = places + i * columns;
      std::ptrdiff_t left = (bounds[1] - start) / stride;
      if (left < 4 || left > 256) {
        for (int j = 0; j < columns; ++j) {
          out[j][l] = static_cast<Index>(std::lower_bound(row, all + bounds[1], column_nodes[j][l] * stride) - all);
        }
        continue;
      }
      prefetch(all, row_starts[row_nodes[i][(l + 6) % kLanes] * row_stride]);
      const auto note_four = [=](std::ptrdiff_t first) {
        prefetch(values + start, first * stride);
        for (int k = 0; k < 4; ++k) ranks[row[(first + k) * stride]] = static_cast<std::uint8_t>(first + k);
      };
      while (left > 4) note_four(left -= 4);
      note_four(0);  // overlaps the others, which saves a loop for the rest
      for (int j = 0; j < columns; ++j) out[j][l] = start + ranks[column_nodes[j][l] * stride] * stride;
    }
  }
}

// The entries of some batches, computed and waiting to be added.
class Contributions {
 public:
  Contributions(const Job& job, const Target& target, std::size_t capacity)
      : job_(job), target_(target), batch_(job), values_(capacity), places_(capacity), ranks_(target.column_count) {}

  void compute(std::size_t first_item) {
    const int count = batch_.evaluate(first_item);
    std::size_t output = 0;
    const Block* located = nullptr;
    const Places* located_places = nullptr;
    for (const Block& block : job_.blocks) {
      const int rows = job_.gathers[block.row_gather].width;
      const std::size_t size = static_cast<std::size_t>(rows) * job_.column_width(block);
      Places* places = &places_[used_];
      batch_.contract(block, output, &values_[used_]);
      output += block.point_terms.size();
      if (located && located->row_gather == block.row_gather && located->column_gather == block.column_gather) {
        shift(block, *located, located_places, places);
      } else {
        locate(block, count, places);
        located = &block;
        located_places = places;
      }
      used_ += size;
    }
    if (count == kLanes) full_ = used_;
    last_count_ = count;
  }

  void add() {
    double* out = target_.values.data;
    const Places* const places = places_.data();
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
  void locate(const Block& block, int count, Places* places) {
    const Places* row_nodes = batch_.nodes(block.row_gather);
    const int rows = job_.gathers[block.row_gather].width;
    if (block.column_gather < 0) {
      for (int i = 0; i < rows; ++i) {
        for (int l = 0; l < kLanes; ++l) places[i][l] = row_nodes[i][l] * target_.row_components;
      }
    } else {
      const int columns = job_.column_width(block);
      if (count < kLanes) std::fill_n(places, rows * columns, Places{});
      with_width(target_.column_components == 1 ? columns : 0, [&](auto width) {
        find_places<decltype(width)::value>(target_, row_nodes, rows, batch_.nodes(block.column_gather), columns, count,
                                            ranks_.data(), places);
      });
    }
    if (block.row_component != 0 || block.column_component != 0) shift(block, Block{}, places, places);
  }

  // From the places of one block to those of another on the same nodes.
  void shift(const Block& block, const Block& known, const Places* from, Places* to) const {
    const Places* row_nodes = batch_.nodes(block.row_gather);
    const int columns = job_.column_width(block);
    for (int i = 0; i < job_.gathers[block.row_gather].width; ++i) {
      Places offset;
      for (int l = 0; l < kLanes; ++l) {
        const std::size_t row = static_cast<std::size_t>(row_nodes[i][l]) * target_.row_components;
        const Index length = block.column_gather < 0 ? 1 : target_.row_starts[row + 1] - target_.row_starts[row];
        offset[l] =
            (block.row_component - known.row_component) * length + block.column_component - known.column_component;
      }
      for (int e = i * columns; e < (i + 1) * columns; ++e) {
        for (int l = 0; l < kLanes; ++l) to[e][l] = from[e][l] + offset[l];
      }
    }
  }

  const Job& job_;
  const Target& target_;
  Batch batch_;
  Array<Lanes> values_;
  Array<Places> places_;
  Array<std::uint8_t> ranks_;
  std::size_t used_ = 0, full_ = 0;
  int last_count_ = 0;
};

}  // namespace

// Threads compute pieces side by side and then take turns, in the pieces' order, to add them.
void assemble(const Job& job, const Target& target) {
  std::size_t entries = 0;
  for (const Block& block : job.blocks) {
    entries += static_cast<std::size_t>(job.gathers[block.row_gather].width) * job.column_width(block);
  }
  if (entries == 0) return;
  const std::size_t batches = std::clamp<std::size_t>(400 / entries, 1, 32);
  const std::size_t piece_size = batches * kLanes;
  PerThread<Contributions> pending;
  std::atomic<std::size_t> turn{0};
  std::atomic<bool> failed{false};
  parallel_tasks((job.count + piece_size - 1) / piece_size, [&](std::size_t piece, int thread) {
    try {
      Contributions& own = pending.get(thread, job, target, batches * entries);
      const std::size_t end = std::min(job.count, (piece + 1) * piece_size);
      for (std::size_t first = piece * piece_size; first < end; first += kLanes) own.compute(first);
      wait_until([&] { return turn == piece || failed; });
      require(!failed, "a cell, node or turn is out of range, or memory ran out");
      own.add();
      ++turn;
    } catch (...) {
      failed = true;
      throw;
    }
  });
}

}  // namespace residua::integrate
