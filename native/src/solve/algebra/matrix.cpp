// y_i = sum_j a_ij x_j and other operations on compressed sparse rows (Saad, Iterative Methods for Sparse Linear
// Systems, 2003, chapter 3).
#include "solve/algebra/matrix.h"

#include <array>

#include "solve/algebra/row_builder.h"
#include "solve/task.h"

namespace residua::solve {

namespace {

#if defined(__GNUC__)
using Pair = double __attribute__((vector_size(16)));
inline void add_products(Pair& sums, Pair a, Pair b) { sums += a * b; }
#else
using Pair = std::array<double, 2>;
inline void add_products(Pair& sums, Pair a, Pair b) { sums = {sums[0] + a[0] * b[0], sums[1] + a[1] * b[1]}; }
#endif

}  // namespace

// The product waits for memory, not for arithmetic. So it fetches the entries well ahead, and keeps four sums per row
// so that no addition waits for the one before it.
void MatrixView::multiply_rows(std::size_t begin, std::size_t end, const double* x, double* y) const {
  const int* const ends = starts + 1;
  const int* const all_columns = columns;
  const int* column = all_columns + starts[begin];
  const double* value = values + starts[begin];
  for (std::size_t row = begin; row < end; ++row) {
    const int* const last = all_columns + ends[row];
    Pair first{}, second{};
    const auto add_two = [&](Pair& sums) {
      add_products(sums, Pair{value[0], value[1]}, Pair{x[column[0]], x[column[1]]});
      value += 2;
      column += 2;
    };
    for (std::ptrdiff_t fours = (last - column) >> 2; fours > 0; --fours) {
      prefetch(value, 256);
      prefetch(column, 256);
      add_two(first);
      add_two(second);
    }
    if (last - column >= 2) add_two(first);
    double sum = (first[0] + second[0]) + (first[1] + second[1]);
    if (column != last) sum += *value++ * x[*column++];
    y[row] = sum;
  }
}

double ReducedMatrix::apply(const Vector& x, Vector& y) const {
  return sum_pieces(rows, kRowPiece, [&](std::size_t begin, std::size_t end) {
    multiply_rows(begin, end, x.data(), y.data());
    clear_fixed(begin, end, y.data());
    return dot_range(x.data(), y.data(), begin, end);
  });
}

void multiply(const MatrixView& matrix, const double* x, double* y) {
  parallel_for(matrix.rows, kRowPiece,
               [&](std::size_t begin, std::size_t end) { matrix.multiply_rows(begin, end, x, y); });
}

Vector inverse_diagonal(const ReducedMatrix& matrix) {
  Vector inverse(matrix.rows);
  each(matrix.rows, [&](std::size_t row) {
    inverse[row] = matrix.fixed[row] ? 0 : 1 / matrix.diagonal(static_cast<int>(row));
    if (std::isinf(inverse[row])) throw Failure{Status::kZeroDiagonal};
  });
  return inverse;
}

Matrix submatrix(const MatrixView& matrix, int rows, int first, int last) {
  return build_rows<double>(rows, last - first, matrix.starts[rows], [&] {
    return [&](int row, auto emit) {
      for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
        if (matrix.columns[k] >= first && matrix.columns[k] < last) emit(matrix.columns[k] - first, matrix.values[k]);
      }
    };
  });
}

// A counting sort by column: one pass counts, and a second puts each entry in its place. Each thread owns a range of
// columns, so none needs a lock, and skips the pieces of the matrix that have nothing in its range.
Transfer transpose(const Transfer& transfer) {
  const std::size_t rows = transfer.rows, width = transfer.column_count, size = transfer.starts[rows];
  const int* const starts = transfer.starts.data();
  const int* const columns = transfer.columns.data();
  std::vector<std::pair<int, int>> spans((rows + kRowPiece - 1) / kRowPiece);
  parallel_for(rows, kRowPiece, [&](std::size_t begin, std::size_t end) {
    int low = transfer.column_count, high = -1;
    for (int k = starts[begin]; k < starts[end]; ++k)
      low = std::min(low, columns[k]), high = std::max(high, columns[k]);
    spans[begin / kRowPiece] = {low, high};
  });
  const std::size_t workers = std::min<std::size_t>(thread_count(), spans.size());
  const auto for_own_pieces = [&](auto visit) {
    parallel_tasks(workers, [&](std::size_t worker, int) {
      const int first = static_cast<int>(width * worker / workers),
                last = static_cast<int>(width * (worker + 1) / workers);
      const auto owns = [=](int column) { return column >= first && column < last; };
      for (std::size_t piece = 0; piece < spans.size(); ++piece) {
        if (spans[piece].first >= last || spans[piece].second < first) continue;
        visit(piece * kRowPiece, std::min(rows, (piece + 1) * kRowPiece), owns);
      }
    });
  };
  Transfer result{transfer.column_count, transfer.rows, filled(width + 1, 0), Array<int>(size), Array<float>(size)};
  int* const next = result.starts.data() + 1;
  for_own_pieces([&](std::size_t begin, std::size_t end, auto owns) {
    for (int k = starts[begin], last = starts[end]; k < last; ++k) {
      if (owns(columns[k])) ++next[columns[k]];
    }
  });
  int total = 0;
  for (std::size_t column = 0; column < width; ++column) total += std::exchange(next[column], total);
  for_own_pieces([&](std::size_t begin, std::size_t end, auto owns) {
    for (std::size_t row = begin; row < end; ++row) {
      for (int k = starts[row], last = starts[row + 1]; k < last; ++k) {
        if (!owns(columns[k])) continue;
        const int at = next[columns[k]]++;
        result.columns[at] = static_cast<int>(row);
        result.values[at] = transfer.values[k];
      }
    }
  });
  return result;
}

}  // namespace residua::solve
