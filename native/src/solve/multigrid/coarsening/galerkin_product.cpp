// The coarse matrix R A P with R = P^T. It is the same bilinear form on the coarse functions, so for a positive
// definite A the coarse correction is the best one in the energy norm (Trottenberg, Oosterlee and Schueller, Multigrid,
// 2001).
//
// Row I is formed alone, as (R A) P: the rows i of A are added up with the weights r_Ii, and each entry j of that sum
// is spread over row j of P. Neither R A nor A P is ever stored. This is the dearest step of the multigrid set-up, and
// its rows are so short that mispredicted branches and cache misses decide its speed.
#include "solve/algebra/row_builder.h"
#include "solve/multigrid/coarsening/coarsener.h"

namespace residua::solve {
namespace {

// Emits a finished row with its diagonal first, which is how the smoother reads it fastest. Entries that have cancelled
// to rounding are dropped, as they would widen the stencil from level to level.
template <class Emit>
void emit_row(RowSum& sum, int row, const Flags& fixed, Emit emit) {
  const double diagonal = sum.take(row), noise = 1e-14 * std::abs(diagonal);
  emit(row, diagonal);
  sum.drain([&, flags = fixed.data(), last = static_cast<int>(fixed.size()) - 1](int column, double value) {
    const bool free = flags[std::min(column, last)] == 0, large = !(std::abs(value) <= noise);
    emit(column, value, free & large);
  });
}

// Where each fine unknown is the mean of two coarse ones, an entry of A goes half to each at once, and the sum of fine
// rows is not needed. Fixed unknowns send theirs to one spare column at the end, which is thrown away.
class MidpointRows {
 public:
  MidpointRows(const Transfer& restriction, const MatrixView& matrix, const Coarsening& step)
      : restriction_(restriction), matrix_(matrix), step_(step), sum_(restriction.rows + 1) {}

  template <class Emit>
  void operator()(int row, Emit emit) {
    if (step_.coarse_fixed[row]) return;
    const MatrixView matrix = matrix_;
    const int* const sources = restriction_.columns.data();
    const Ends* const ends = step_.ends.data();
    const int last = restriction_.starts[restriction_.rows] - 1;
    RowSum::Adder add = sum_.adder();
    for (int k = restriction_.starts[row], end = restriction_.starts[row + 1]; k < end; ++k) {
      const std::ptrdiff_t soon = matrix.starts[sources[std::min(k + 24, last)]];
      prefetch(matrix.columns, soon);
      prefetch(matrix.values, soon);
      const double weight = 0.5 * restriction_.values[k];
      for (std::ptrdiff_t m = matrix.starts[sources[k]], stop = matrix.starts[sources[k] + 1]; m < stop; ++m) {
        const Ends both = ends[matrix.columns[m]];
        const double value = weight * matrix.values[m];
        add(both.first, value);
        add(both.second, value);
      }
    }
    sum_.finish(add);
    sum_.take(restriction_.rows);
    emit_row(sum_, row, step_.coarse_fixed, emit);
  }

 private:
  const Transfer& restriction_;
  MatrixView matrix_;
  const Coarsening& step_;
  RowSum sum_;
};

// The rows of R A P for any prolongation.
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
    emit_row(coarse_, row, fixed_, emit);
  }

 private:
  // Forms a row of R A in `fine_`.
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

Matrix galerkin_product(const Transfer& restriction, const MatrixView& matrix, const Coarsening& step) {
  const int rows = restriction.rows;
  const std::size_t expected = std::min<std::size_t>(matrix.starts[matrix.rows] / 2, std::size_t{20} * rows);
  if (!step.ends.empty()) {
    return build_rows<double>(rows, rows, expected, [&] { return MidpointRows(restriction, matrix, step); });
  }
  return build_rows<double>(rows, rows, expected,
                            [&] { return GalerkinRows(restriction, matrix, step.prolongation, step.coarse_fixed); });
}

}  // namespace residua::solve
