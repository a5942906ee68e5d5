// A job's blocks, laid out for working out one row of an item's matrix at a time.
#pragma once

#include "base/memory.h"
#include "integrate/job.h"
#include "integrate/lanes.h"

namespace residua::integrate {

// A row of an item's matrix is padded to this many vector registers.
constexpr int parts_of(int columns) { return (columns + kWide - 1) / kWide; }

// An item's coefficients are its blocks' in turn: those of the cell, then those of each point term at each point.
struct RowBlock {
  const Block* block;
  int place;  // within the entries that one pair of nodes has
  int first_coefficient, cell_terms, points;
  Array<Wide> tensor;         // by row, cell term and part
  Array<Wide> column_tables;  // by point term, point and part

  // Parts of row i, from part `first` of `all` on.
  template <int kParts>
  void row(std::size_t i, const double* coefficients, int first, int all, Wide* out) const {
    Wide sums[kParts] = {};
    const double* coefficient = coefficients + first_coefficient;
    const auto add = [&](double weight, const Wide* from) {
      RESIDUA_UNROLLED
      for (int p = 0; p < kParts; ++p) sums[p] += weight * from[first + p];
    };
    const Wide* from = tensor.data() + i * cell_terms * all;
    for (int k = 0; k < cell_terms; ++k, from += all) add(*coefficient++, from);
    if (points > 0) {
      from = column_tables.data();
      for (const PointTerm& term : block->point_terms) {
        const double* const weights = &term.row_table[i * points];
        for (int q = 0; q < points; ++q, from += all) add(*coefficient++ * weights[q], from);
      }
    }
    RESIDUA_UNROLLED
    for (int p = 0; p < kParts; ++p) out[first + p] = sums[p];
  }

  void any_row(std::size_t i, const double* coefficients, int parts, Wide* out) const {
    int first = 0;
    for (; first + 8 <= parts; first += 8) row<8>(i, coefficients, first, parts, out);
    for (; first + 5 <= parts; first += 5) row<5>(i, coefficients, first, parts, out);
    for (; first + 3 <= parts; first += 3) row<3>(i, coefficients, first, parts, out);
    for (; first + 2 <= parts; first += 2) row<2>(i, coefficients, first, parts, out);
    if (first < parts) row<1>(i, coefficients, first, parts, out);
  }
};

// The blocks of a job that join the same two gathers.
struct Coupling {
  int row_gather, column_gather;
  int rows, columns;
  std::vector<RowBlock> blocks;
};

struct RowJob {
  RowJob(const Job& job, int column_components);

  const Job& job;
  int coefficient_count = 0;
  std::vector<Coupling> couplings;
};

}  // namespace residua::integrate
