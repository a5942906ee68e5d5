#include "integrate/assemble.h"

#include <atomic>

#include "integrate/batch.h"
#include "integrate/window.h"

namespace residua::integrate {
namespace {

using Places = LanesOf<Index>;

// Finds each column in each row of each item.
void find_places(const Target& target, const Places* row_nodes, int rows, const Places* column_nodes, int columns,
                 int count, Places* places) {
  const Index* const all = target.columns.data;
  const Index* const row_starts = target.row_starts.data;
  const std::size_t row_stride = target.row_components;
  const Index stride = target.column_components;
  const auto safe_end = static_cast<Index>(target.columns.size) - 2 * kWindow;
  for (int i = 0; i < rows; ++i, places += columns) {
    for (int l = 0; l < count; ++l) {
      const Index start = row_starts[row_nodes[i][l] * row_stride];
      const Index end = row_starts[row_nodes[i][l] * row_stride + 1];
      const auto each_column = [&](auto find) {
        for (int j = 0; j < columns; ++j) places[j][l] = find(column_nodes[j][l] * stride);
      };
      // A window may reach into later rows, but the first match is in this one.
      if (end > safe_end || end - start > 16 * kWindow) {
        each_column([&](Index c) { return static_cast<Index>(std::lower_bound(all + start, all + end, c) - all); });
      } else if (end - start <= kWindow) {
        const Window row(all + start);
        each_column([&](Index c) { return start + lowest_bit(row.matches(c)); });
      } else {
        each_column([&](Index c) {
          Index at = start;
          for (Index next = start + 2 * kWindow; next < end; next += 2 * kWindow) at = all[next] <= c ? next : at;
          return at + lowest_bit(Window(all + at).matches(c) | Window(all + at + kWindow).matches(c) << kWindow);
        });
      }
    }
  }
}

// The entries of some batches, computed and waiting to be added.
class Contributions {
 public:
  Contributions(const Job& job, const Target& target, std::size_t capacity)
      : job_(job), target_(target), batch_(job), values_(capacity), places_(capacity) {}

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
    for (std::size_t e = 0; e < used_; ++e) {
      const int count = e < full_ ? kLanes : last_count_;
      const Places& places = places_[e];
      const Lanes& values = values_[e];
      for (int l = 0; l < count; ++l) out[places[l]] += values[l];
    }
    used_ = full_ = 0;
  }

 private:
  void locate(const Block& block, int count, Places* places) const {
    const Places* row_nodes = batch_.nodes(block.row_gather);
    const int rows = job_.gathers[block.row_gather].width;
    if (block.column_gather < 0) {
      for (int i = 0; i < rows; ++i) {
        for (int l = 0; l < kLanes; ++l) places[i][l] = row_nodes[i][l] * target_.row_components;
      }
    } else {
      const int columns = job_.column_width(block);
      if (count < kLanes) std::fill_n(places, rows * columns, Places{});
      find_places(target_, row_nodes, rows, batch_.nodes(block.column_gather), columns, count, places);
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
