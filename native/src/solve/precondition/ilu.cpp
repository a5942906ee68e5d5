// ILU(k): A = L U + E, where L and U keep only the entries whose level of fill is at most k. The entries of A have
// level 0, and eliminating unknown m gives entry (i, j) the level lev(i, m) + lev(m, j) + 1, unless it has a lower one
// (Saad, Iterative Methods for Sparse Linear Systems, 2003, section 10.3).
#include <functional>
#include <queue>

#include "solve/algebra/row_builder.h"
#include "solve/precondition/preconditioner.h"

namespace residua::solve {
namespace {

class Ilu : public Preconditioner {
 public:
  Ilu(const ReducedMatrix& matrix, int level) : pivots_(matrix.rows) {
    find_pattern(matrix, level);
    // A positive definite matrix can have negative incomplete pivots. A larger diagonal cures that (Manteuffel).
    for (double shift = 0; !factorise(matrix, shift); shift = std::max(2 * shift, 1e-3)) {
      if (shift > 100) throw Failure{Status::kZeroDiagonal};
    }
  }

  void apply(const double* r, double* z) override {
    const auto& [rows, width, starts, columns, values] = factors_;
    for (int row = 0; row < rows; ++row) {
      double sum = r[row];
      for (int k = starts[row]; k < pivots_[row]; ++k) sum -= values[k] * z[columns[k]];
      z[row] = sum;
    }
    for (int row = rows - 1; row >= 0; --row) {
      double sum = z[row];
      for (int k = pivots_[row] + 1; k < starts[row + 1]; ++k) sum -= values[k] * z[columns[k]];
      z[row] = sum / values[pivots_[row]];
    }
  }

 private:
  // Eliminates with levels in place of numbers. The columns of a row come from a heap, since each one left of the
  // diagonal may add more to its right.
  void find_pattern(const ReducedMatrix& matrix, int most) {
    auto& [rows, width, starts, columns, values] = factors_;
    rows = width = matrix.rows;
    starts.assign(rows + 1, 0);
    Array<int> levels, level_of(rows, -1);
    std::priority_queue<int, std::vector<int>, std::greater<>> waiting;
    const auto offer = [&](int column, int level) {
      if (level_of[column] < 0) waiting.push(column);
      if (level_of[column] < 0 || level < level_of[column]) level_of[column] = level;
    };
    for (int row = 0; row < matrix.rows; ++row) {
      offer(row, 0);
      if (!matrix.fixed[row]) matrix.for_row(row, [&](int column, double) { offer(column, 0); });
      while (!waiting.empty()) {
        const int column = waiting.top();
        const int level = std::exchange(level_of[column], -1);
        waiting.pop();
        if (column == row) pivots_[row] = checked_size(columns.size());
        columns.push_back(column);
        levels.push_back(level);
        if (column >= row) continue;
        for (int k = pivots_[column] + 1; k < starts[column + 1]; ++k) {
          if (levels[k] < most - level) offer(columns[k], level + levels[k] + 1);
        }
      }
      starts[row + 1] = checked_size(columns.size());
    }
    values.resize(columns.size());
  }

  // Eliminates within the pattern, with the diagonal enlarged by the share `shift`. Returns false if a pivot all but
  // loses the diagonal's sign.
  bool factorise(const ReducedMatrix& matrix, double shift) {
    auto& [rows, width, starts, columns, values] = factors_;
    Vector work(rows, 0.0);  // outside the row's pattern it collects the fill that is dropped
    for (int row = 0; row < matrix.rows; ++row) {
      for (int k = starts[row]; k < starts[row + 1]; ++k) work[columns[k]] = 0;
      if (matrix.fixed[row])
        work[row] = 1;
      else
        matrix.for_row(row, [&](int column, double value) { work[column] += value; });
      const double diagonal = work[row];
      work[row] += shift * diagonal;
      for (int k = starts[row]; k < pivots_[row]; ++k) {
        const int above = columns[k];
        const double factor = work[above] /= values[pivots_[above]];
        for (int m = pivots_[above] + 1; m < starts[above + 1]; ++m) work[columns[m]] -= factor * values[m];
      }
      if (work[row] == 0 || work[row] * diagonal < 1e-8 * diagonal * diagonal) return false;
      for (int k = starts[row]; k < starts[row + 1]; ++k) values[k] = work[columns[k]];
    }
    return true;
  }

  Matrix factors_;
  Array<int> pivots_;
};

}  // namespace

Inverse make_ilu(const ReducedMatrix& matrix, int level) { return std::make_unique<Ilu>(matrix, level); }

}  // namespace residua::solve
