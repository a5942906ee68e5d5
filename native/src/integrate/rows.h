// Assembles a matrix row by row. Each row sums what its items give it, which finds its columns and its values in one
// pass, and no two threads ever add to the same entry. An item at the border of two pieces is evaluated for both.
#pragma once

#include <deque>

#include "base/memory.h"
#include "integrate/job.h"

namespace residua::integrate {

// See MatrixAssembly in core/kernels/jobs.ts.
struct MatrixShape {
  int row_nodes, row_components, column_nodes, column_components;
  bool compact;
};

class Rows {
 public:
  // `row_starts` has room for every row and one more. It is complete after `write`.
  Rows(const std::vector<Job>& jobs, const MatrixShape& shape, Span<Index> row_starts);

  std::size_t size() const { return size_; }

  void write(Span<Index> columns, Span<double> values);

 private:
  // Consecutive rows, whose entries wait in a slab until the size of the whole is known.
  struct Segment {
    std::size_t first_row, end_row;
    const Index* columns;
    const double* values;
    std::size_t size, start;
  };
  struct Slab {
    Array<Index> columns;
    Array<double> values;
  };
  class Worker;

  Span<Index> row_starts_;
  std::vector<std::vector<Segment>> pieces_;
  std::vector<std::deque<Slab>> slabs_;  // per thread
  std::size_t size_ = 0;
};

}  // namespace residua::integrate
