#pragma once

#include "base/memory.h"
#include "integrate/job.h"

namespace residua::integrate {

// Which column nodes meet each row node in some block of some job.
class Pattern {
 public:
  Pattern(const std::vector<Job>& jobs, int row_nodes, int column_nodes);

  std::size_t size() const { return piece_starts_.back(); }

  // Writes the pattern with each pair of nodes widened to a full block of components.
  void write(int row_components, int column_components, Span<Index> row_starts, Span<Index> columns) const;

 private:
  Array<Index> row_ends_;  // within the row's piece
  std::vector<Array<Index>> pieces_;
  std::vector<std::size_t> piece_starts_;
};

}  // namespace residua::integrate
