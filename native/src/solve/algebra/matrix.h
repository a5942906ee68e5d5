// Sparse matrices by rows. No code here relies on the order of the columns within a row.
#pragma once

#include <cstdint>

#include "solve/algebra/vectors.h"

namespace residua::solve {

using Flags = Array<std::uint8_t>;

// Someone else's matrix.
struct MatrixView {
  int rows = 0;
  const int* starts = nullptr;
  const int* columns = nullptr;
  const double* values = nullptr;

  // y = A x in these rows.
  void multiply_rows(std::size_t begin, std::size_t end, const double* x, double* y) const;

  double row_times(std::size_t row, const double* x) const {
    double sum = 0;
    for (int k = starts[row]; k < starts[row + 1]; ++k) sum += values[k] * x[columns[k]];
    return sum;
  }

  double diagonal(int row) const {
    for (int k = starts[row]; k < starts[row + 1]; ++k) {
      if (columns[k] == row) return values[k];
    }
    return 0;
  }
};

template <class Value>
struct Sparse {
  int rows = 0;
  int column_count = 0;
  Array<int> starts;
  Array<int> columns;
  Array<Value> values;
};

using Matrix = Sparse<double>;
// Carries a function from one level to another. Any rounding of its weights still gives a valid coarse space.
using Transfer = Sparse<float>;

inline MatrixView view(const Matrix& matrix) {
  return {matrix.rows, matrix.starts.data(), matrix.columns.data(), matrix.values.data()};
}

// A square matrix without the rows and columns of its fixed unknowns. Vectors keep their places and are 0 there.
struct ReducedMatrix : MatrixView {
  const std::uint8_t* fixed = nullptr;
  bool symmetric = true;

  void clear_fixed(std::size_t begin, std::size_t end, double* __restrict y) const {
    for (std::size_t row = begin; row < end; ++row) y[row] = fixed[row] ? 0 : y[row];
  }

  // y = A x, and returns x . y.
  double apply(const Vector& x, Vector& y) const;

  // Calls visit(column, value) for the entries of a row in free columns.
  template <class Visit>
  void for_row(int row, Visit visit) const {
    for (int k = starts[row]; k < starts[row + 1]; ++k) {
      if (!fixed[columns[k]]) visit(columns[k], values[k]);
    }
  }
};

// y = A x.
void multiply(const MatrixView& matrix, const double* x, double* y);

// 1 / a_ii, and 0 for fixed unknowns. Fails on a zero.
Vector inverse_diagonal(const ReducedMatrix& matrix);

// The part of a matrix in the rows before `rows` and the columns from `first` to before `last`.
Matrix submatrix(const MatrixView& matrix, int rows, int first, int last);

Transfer transpose(const Transfer& transfer);

}  // namespace residua::solve
