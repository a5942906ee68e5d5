#pragma once

#include <vector>

#include "equilibrate/cells.h"

namespace residua::equilibrate {

// The amounts of the moves, numbered as the cells first meet them. The cells are cut into pieces that threads work on.
// Where a piece meets an unknown of an earlier one it has a copy, with a negative number, so no two pieces collide.
struct Unknowns {
  template <int D>
  explicit Unknowns(const Cells<D>& cells);

  int groups = 0;                   // per cell: its ridges, its sides and its inside
  std::vector<int> widths;          // the number of unknowns in each group
  std::size_t piece = 0;            // in batches
  std::vector<Index> piece_starts;  // the first unknown of each piece, and at the end their count
  Array<Index> firsts;              // per cell, the first unknown of each group
  Array<Index> originals;           // of the copies -1, -2, ...
  std::vector<Index> fixed;         // those that would change a given flux

  std::size_t size() const { return piece_starts.back(); }
};

}  // namespace residua::equilibrate
