// The sum of what the items of a piece give to one row of a matrix. An array over all columns tells where each stands
// in the row, as in Gustavson's sparse product (Two fast algorithms for sparse matrices, ACM Trans. Math. Softw.,
// 1978). Its marks are counted from a base that rises with each row, so it never needs clearing.
#pragma once

#include "integrate/coupling.h"

namespace residua::integrate {

// What the items of one coupling have for the rows of a piece. A link is item * rows + local row.
struct Chains {
  const Coupling* coupling;
  std::size_t coefficient_count;
  const double* coefficients;  // by item
  Array<Index> column_nodes;   // by item
  Array<Index> heads, next;    // per row of the piece and per link, the next link or -1
};

// The row of one node under construction: its column nodes as it meets them, each with a block of entries.
struct OpenRow {
  OpenRow(int column_nodes, std::size_t block_size) : block(block_size), marks(column_nodes, 0) {}

  void reserve(std::size_t slots) {
    nodes.resize(2 * slots + 8, 0);
    sums.resize(2 * slots * block, 0.0);
    capacity = 2 * slots;
  }

  // kWidth is the number of row nodes and of column nodes in a single scalar block, or 0 for anything.
  template <int kWidth>
  void add(const Chains& chains, Index link) {
    const Coupling& coupling = *chains.coupling;
    const std::uint32_t rows = kWidth > 0 ? kWidth : coupling.rows, width = kWidth > 0 ? kWidth : coupling.columns;
    const std::uint32_t first = base;
    std::uint32_t size = count;
    for (; link >= 0; link = chains.next[link]) {
      if (size + width > capacity) reserve(size + width);
      const std::size_t item = link / rows, i = link % rows;
      const double* const coefficients = chains.coefficients + item * chains.coefficient_count;
      const Index* const columns = chains.column_nodes.data() + item * width;
      const auto slot_of = [&size, first, marks = marks.data(), nodes = nodes.data()](std::uint32_t node) {
        if (marks[node] >= first) return marks[node] - first;
        marks[node] = first + size;
        nodes[size] = node;
        return size++;
      };
      double* const out = sums.data();
      if constexpr (kWidth > 0) {
        Wide parts[parts_of(kWidth)];
        coupling.blocks[0].row<parts_of(kWidth)>(i, coefficients, 0, parts_of(kWidth), parts);
        RESIDUA_UNROLLED
        for (int j = 0; j < kWidth; ++j) out[slot_of(columns[j])] += entry_of(parts, j);
      } else {
        const int part_count = parts_of(width);
        std::size_t* const at = room_in(places, width);
        Wide* const parts = room_in(spare, part_count);
        for (std::size_t j = 0; j < width; ++j) at[j] = slot_of(columns[j]) * block;
        for (const RowBlock& each : coupling.blocks) {
          each.any_row(i, coefficients, part_count, parts);
          for (std::size_t j = 0; j < width; ++j) out[at[j] + each.place] += entry_of(parts, j);
        }
      }
    }
    count = size;
  }

  const std::size_t block;
  std::uint32_t base = 1, count = 0;
  std::size_t capacity = 0;
  Array<std::uint32_t> marks;  // per column node, `base` plus its slot; less if it is not in this row
  Array<Index> nodes;
  Array<double> sums;  // zero beyond the row's end
  Array<std::size_t> places;
  Array<Wide> spare;
};

}  // namespace residua::integrate
