// Builds sparse matrices whose rows are sums of sparse rows.
#pragma once

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "solve/matrix.h"

namespace residua::solve {

// A sparse row under construction. Adding has no branch: a column is listed whenever its sum so far is 0.
class RowSum {
 public:
  explicit RowSum(int width) : sums_(width, 0.0) {}

  // Adds `factor` times a row of a matrix.
  template <class Rows>
  void add(double factor, const Rows& matrix, int row) {
    const std::ptrdiff_t begin = matrix.starts[row], end = matrix.starts[row + 1];
    int* next = room(end - begin);
    double* const sums = sums_.data();
    for (std::ptrdiff_t k = begin; k < end; ++k) {
      const int column = matrix.columns[k];
      const double sum = sums[column];
      *next = column;
      next += sum == 0;
      sums[column] = sum + factor * matrix.values[k];
    }
    count_ = next - listed_.data();
  }

  void add(int column, double value) {
    *room(1) = column;
    count_ += sums_[column] == 0;
    sums_[column] += value;
  }

  double operator[](int column) const { return sums_[column]; }

  // Calls visit(column, sum) and empties the row. A column may come again, with the sum 0.
  template <class Visit>
  void drain(Visit visit) {
    for (std::size_t k = 0; k < count_; ++k) visit(listed_[k], std::exchange(sums_[listed_[k]], 0.0));
    count_ = 0;
  }

 private:
  int* room(std::size_t more) {
    if (count_ + more > listed_.size()) listed_.resize(2 * (count_ + more));
    return listed_.data() + count_;
  }

  Vector sums_;
  std::vector<int> listed_;
  std::size_t count_ = 0;
};

inline int checked_size(std::size_t entries) {
  if (entries > std::numeric_limits<int>::max()) throw std::length_error("a matrix would have too many entries");
  return static_cast<int>(entries);
}

// Each thread makes a writer with make_writer() and calls writer(row, emit), which calls emit(column, value).
// `expected` is a generous guess at the number of entries; memory that stays unused is never touched.
template <class Value, class MakeWriter>
Sparse<Value> build_rows(int rows, int column_count, std::size_t expected, MakeWriter make_writer) {
  // A writer may hold a dense row, so their number is bounded.
  const std::size_t workers = std::clamp(rows / 1000, 1, std::min(thread_count(), rows > 1000000 ? 4 : 8));
  const auto first_row = [&](std::size_t worker) { return static_cast<int>(rows * worker / workers); };
  Sparse<Value> result{rows, column_count, Array<int>(rows + 1), {}, {}};
  std::vector<Sparse<Value>> parts(workers);
  parallel_tasks(workers, [&](std::size_t worker, int) {
    const std::size_t room = 64 + (worker == 0 ? expected : expected / workers);
    Array<int> columns(room);
    Array<Value> values(room);
    std::size_t size = 0;
    auto writer = make_writer();
    for (int row = first_row(worker), end = first_row(worker + 1); row < end; ++row) {
      writer(row, [&](int column, double value) {
        if (size == columns.size()) columns.resize(2 * size), values.resize(2 * size);
        columns[size] = column;
        values[size] = static_cast<Value>(value);
        size += value != 0;
      });
      result.starts[row + 1] = checked_size(size);
    }
    columns.resize(size);
    values.resize(size);
    parts[worker].columns = std::move(columns);
    parts[worker].values = std::move(values);
  });
  result.starts[0] = 0;
  result.columns = std::move(parts[0].columns);
  result.values = std::move(parts[0].values);
  for (std::size_t worker = 1; worker < workers; ++worker) {
    const Sparse<Value>& part = parts[worker];
    const int offset = checked_size(result.columns.size());
    result.columns.resize(checked_size(offset + part.columns.size()));
    result.values.resize(result.columns.size());
    parallel_for(part.columns.size(), kVectorPiece, [&](std::size_t begin, std::size_t end) {
      std::copy_n(&part.columns[begin], end - begin, &result.columns[offset + begin]);
      std::copy_n(&part.values[begin], end - begin, &result.values[offset + begin]);
    });
    for (int row = first_row(worker), end = first_row(worker + 1); row < end; ++row) result.starts[row + 1] += offset;
  }
  return result;
}

}  // namespace residua::solve
