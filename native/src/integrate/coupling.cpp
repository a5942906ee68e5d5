// Lays the tables of a job out so that row i of an item's matrix is a sum of whole vectors over the columns j:
//
//   a[i][j] = sum over k of c_k * tensor[i][j][k] + sum over the points q of (c(q) * row_table[i][q]) *
//   column_table[j][q].
//
// The first sum is the tensor representation of Kirby and Logg (A compiler for variational forms, ACM Trans. Math.
// Softw., 2006), and the second is plain quadrature.
#include "integrate/coupling.h"

#include <algorithm>

namespace residua::integrate {
namespace {

// Appends a padded row whose entries stand `stride` apart.
void append_row(Array<Wide>& to, const double* from, int columns, std::size_t stride) {
  for (int first = 0; first < columns; first += kWide) {
    double entries[kWide] = {};
    for (int j = 0; j < std::min(kWide, columns - first); ++j) entries[j] = from[(first + j) * stride];
    std::memcpy(&to.emplace_back(), entries, sizeof entries);
  }
}

}  // namespace

RowJob::RowJob(const Job& given, int column_components) : job(given) {
  for (const Block& block : job.blocks) {
    const int rows = job.gathers[block.row_gather].width, columns = job.column_width(block);
    auto coupling = std::find_if(couplings.begin(), couplings.end(), [&](const Coupling& known) {
      return known.row_gather == block.row_gather && known.column_gather == block.column_gather;
    });
    if (coupling == couplings.end()) {
      coupling = couplings.insert(coupling, {block.row_gather, block.column_gather, rows, columns, {}});
    }
    const std::size_t terms = block.cell_registers.size();
    const std::size_t count = terms + block.point_terms.size() * job.point_count;
    require(coefficient_count + count < (1 << 26), "an item has too many coefficients");
    RowBlock laid{&block,
                  block.row_component * column_components + block.column_component,
                  coefficient_count,
                  static_cast<int>(terms),
                  block.point_terms.empty() ? 0 : job.point_count,
                  {},
                  {}};
    for (std::size_t i = 0; i < static_cast<std::size_t>(rows); ++i) {
      for (std::size_t k = 0; k < terms; ++k) {
        append_row(laid.tensor, &block.tensor[i * columns * terms + k], columns, terms);
      }
    }
    for (const PointTerm& term : block.point_terms) {
      for (int q = 0; q < job.point_count; ++q) {
        append_row(laid.column_tables, &term.column_table[q], columns, job.point_count);
      }
    }
    coupling->blocks.push_back(std::move(laid));
    coefficient_count += static_cast<int>(count);
  }
}

}  // namespace residua::integrate
