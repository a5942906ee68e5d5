// The coarse matrix R A P, row by row as (R A) P. This is the dearest step of the multigrid set-up, and its rows are
// so short that mispredicted branches and cache misses decide its speed.
#include "solve/row_builder.h"

namespace residua::solve {
namespace {

class GalerkinRows {
 public:
  GalerkinRows(const Transfer& restriction, const MatrixView& matrix, const Transfer& prolongation, const Flags& fixed)
      : restriction_(restriction),
        matrix_(matrix),
        prolongation_(prolongation),
        fixed_(fixed),
        fine_(matrix.rows),
        coarse_(restriction.rows) {}

  template <class Emit>
  void operator()(int row, Emit emit) {
    if (fixed_[row]) return;
    combine_rows(row);
    fine_.drain([&](int source, double value) { interpolate(source, value); });
    // What cancels would otherwise widen the stencil from level to level.
    const double noise = 1e-14 * std::abs(coarse_[row]);
    coarse_.drain([&](int column, double sum) {
      const bool free = fixed_[column] == 0, negligible = std::abs(sum) <= noise;
      emit(column, sum, free & !negligible);
    });
  }

 private:
  void combine_rows(int row) {
    const MatrixView matrix = matrix_;
    const int* const sources = restriction_.columns.data();
    const int last = restriction_.starts[restriction_.rows] - 1;
    for (int k = restriction_.starts[row], end = restriction_.starts[row + 1]; k < end; ++k) {
      // The rows come nearly in order, but not nearly enough for the processor to see it.
      const int soon = sources[std::min(k + 24, last)], later = sources[std::min(k + 64, last)];
      prefetch(matrix.starts, later);
      prefetch(prolongation_.starts.data(), later);
      prefetch(prolongation_.columns.data(), prolongation_.starts[soon]);
      prefetch(prolongation_.values.data(), prolongation_.starts[soon]);
      const std::ptrdiff_t first = matrix.starts[soon], span = matrix.starts[soon + 1] - 1 - first;
      prefetch(matrix.columns, first);
      prefetch(matrix.columns, first + span);
      for (int third = 0; third <= 3; ++third) prefetch(matrix.values, first + span * third / 3);

      const double weight = restriction_.values[k];
      for (std::ptrdiff_t m = matrix.starts[sources[k]], stop = matrix.starts[sources[k] + 1]; m < stop; ++m) {
        fine_.add(matrix.columns[m], weight * matrix.values[m]);
      }
    }
  }

  // Adds `value` times a row of P. Most rows have one or two entries, and get the same two steps.
  void interpolate(int source, double value) {
    const int begin = prolongation_.starts[source], end = prolongation_.starts[source + 1];
    if (begin == end) return;
    const int second = end - begin > 1;
    coarse_.add(prolongation_.columns[begin], value * prolongation_.values[begin]);
    coarse_.add(prolongation_.columns[begin + second], value * prolongation_.values[begin + second] * second);
    for (int k = begin + 2; k < end; ++k) coarse_.add(prolongation_.columns[k], value * prolongation_.values[k]);
  }

  const Transfer& restriction_;
  MatrixView matrix_;
  const Transfer& prolongation_;
  const Flags& fixed_;
  RowSum fine_, coarse_;
};

}  // namespace

Matrix galerkin_product(const Transfer& restriction, const MatrixView& matrix, const Transfer& prolongation,
                        const Flags& coarse_fixed) {
  const int rows = restriction.rows;
  const std::size_t expected = std::min<std::size_t>(matrix.starts[matrix.rows] / 3, std::size_t{20} * rows);
  return build_rows<double>(rows, rows, expected,
                            [&] { return GalerkinRows(restriction, matrix, prolongation, coarse_fixed); });
}

}  // namespace residua::solve
