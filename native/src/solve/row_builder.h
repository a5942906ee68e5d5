// Builds sparse matrices whose rows are sums of sparse rows.
#pragma once

#include <algorithm>
#include <cstring>
#include <limits>
#include <stdexcept>
#include <type_traits>

#include "solve/matrix.h"

namespace residua::solve {

// A sparse row under construction. Terms are only listed as they come, and then summed in long loops without
// branches. Rows of a dozen entries are too short for anything else: each would cost a mispredicted branch or two.
class RowSum {
 public:
  explicit RowSum(int width) : sums_(width, 0.0) {}

  // Adds `factor` times a row of a matrix. It copies `Chunk` entries at a time, whether the row has them or not.
  template <int Chunk, class Rows>
  void add(double factor, const Rows& matrix, int row) {
    const std::ptrdiff_t begin = matrix.starts[row], length = matrix.starts[row + 1] - begin;
    make_room(length + Chunk);
    const auto copy = [&](std::ptrdiff_t k, auto count) {
      std::memcpy(&columns_[count_ + k], &matrix.columns[begin + k], count * sizeof(int));
      double terms[decltype(count)::value];
      for (int i = 0; i < count; ++i) terms[i] = factor * matrix.values[begin + k + i];
      std::memcpy(&terms_[count_ + k], terms, sizeof terms);
    };
    if (begin + length + Chunk <= matrix.starts[matrix.rows]) {
      std::ptrdiff_t k = 0;
      do copy(k, std::integral_constant<int, Chunk>());
      while ((k += Chunk) < length);
    } else {
      for (std::ptrdiff_t k = 0; k < length; ++k) copy(k, std::integral_constant<int, 1>());
    }
    count_ += length;
  }

  void add(int column, double value) {
    make_room(1);
    columns_[count_] = column;
    terms_[count_++] = value;
  }

  // Calls visit(column, sum) and empties the row. A column may come again, with the sum 0.
  template <class Visit>
  void drain(Visit visit) {
    int* const columns = columns_.data();
    int* const fresh = fresh_.data();
    double* const sums = sums_.data();
    const double* const terms = terms_.data();
    const std::size_t count = std::exchange(count_, 0);
    for (std::size_t k = 0; k < count; ++k) {
      const double sum = sums[columns[k]];
      fresh[k] = (sum == 0) & (terms[k] != 0);
      sums[columns[k]] = sum + terms[k];
    }
    std::size_t distinct = 0;
    for (std::size_t k = 0; k < count; ++k) {
      columns[distinct] = columns[k];
      distinct += fresh[k];
    }
    for (std::size_t k = 0; k < distinct; ++k) visit(columns[k], std::exchange(sums[columns[k]], 0.0));
  }

  void expect(int column) const { prefetch(sums_.data(), column); }

  // During `drain`, the sum in a column that has not been visited yet.
  double pending(int column) const { return sums_[column]; }

 private:
  void make_room(std::size_t more) {
    if (count_ + more > room_) grow(2 * (count_ + more));
  }

  void grow(std::size_t room) {
    room_ = room;
    columns_.resize(room);
    fresh_.resize(room);
    terms_.resize(room);
  }

  Vector sums_, terms_;
  Array<int> columns_, fresh_;
  std::size_t count_ = 0, room_ = 0;
};

inline int checked_size(std::size_t entries) {
  if (entries > std::numeric_limits<int>::max()) throw std::length_error("a matrix would have too many entries");
  return static_cast<int>(entries);
}

// Each thread makes a writer with make_writer() and calls writer(row, emit), which calls emit(column, value),
// or emit(column, value, wanted) to save a branch. Zeros are dropped.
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
      writer(row, [&](int column, double value, bool wanted = true) {
        if (size == columns.size()) columns.resize(2 * size), values.resize(2 * size);
        columns[size] = column;
        values[size] = static_cast<Value>(value);
        size += wanted & (value != 0);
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
