// Builds sparse matrices whose rows are sums of sparse rows, as row i of A B is the sum over k of a_ik times row k of B
// (Gustavson, Two fast algorithms for sparse matrices: multiplication and permuted transposition, 1978).
#pragma once

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "solve/algebra/matrix.h"

namespace residua::solve {

// A sparse row under construction. It is a dense row together with a list of the columns that have been touched, so
// adding takes no search, and emptying costs only as much as was added.
class RowSum {
 public:
  explicit RowSum(int width) : sums_(width, 0.0), seen_(width, 0), listed_(width + 1) {}

  // For a tight loop, which can keep this in registers. It ends with `finish`.
  struct Adder {
    double* sums;
    std::uint16_t* seen;
    int* listed;

    void operator()(int column, double value) {
      if (seen[column] == 0) {
        seen[column] = 1;
        *listed++ = column;
      }
      sums[column] += value;
    }
  };

  Adder adder() { return {sums_.data(), seen_.data(), listed_.data() + count_}; }
  void finish(const Adder& adder) { count_ = adder.listed - listed_.data(); }

  void add(int column, double value) {
    Adder one = adder();
    one(column, value);
    finish(one);
  }

  // Returns a sum, and leaves 0 in its place.
  double take(int column) { return std::exchange(sums_[column], 0.0); }

  // Calls visit(column, sum) and empties the row.
  template <class Visit>
  void drain(Visit visit) {
    for (std::size_t k = 0, count = std::exchange(count_, 0); k < count; ++k) {
      const int column = listed_[k];
      seen_[column] = 0;
      visit(column, std::exchange(sums_[column], 0.0));
    }
  }

 private:
  Vector sums_;
  Array<std::uint16_t> seen_;  // not bytes, which the compiler would take for aliases of everything
  Array<int> listed_;
  std::size_t count_ = 0;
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
  // The first worker had room for the whole matrix, so only the parts of the others are copied.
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

// Where a row's length is cheap to tell: write(row, columns, values) fills length(row) entries.
template <class Length, class Write>
Transfer build_counted(int rows, int column_count, Length length, Write write) {
  Transfer result{rows, column_count, Array<int>(rows + 1), {}, {}};
  int* const ends = result.starts.data() + 1;
  std::vector<std::size_t> firsts(rows / kVectorPiece + 2, 0);
  parallel_for(rows, kVectorPiece, [&, ends](std::size_t begin, std::size_t end) {
    std::size_t size = 0;
    for (std::size_t row = begin; row < end; ++row) size += ends[row] = length(row);
    firsts[begin / kVectorPiece + 1] = size;
  });
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  result.starts[0] = 0;
  result.columns.resize(checked_size(firsts.back()));
  result.values.resize(firsts.back());
  parallel_for(rows, kVectorPiece, [&, ends](std::size_t begin, std::size_t end) {
    const Write local = write;
    int* const columns = result.columns.data();
    float* const values = result.values.data();
    auto at = static_cast<int>(firsts[begin / kVectorPiece]);
    for (std::size_t row = begin; row < end; ++row) {
      if (ends[row] > 0) local(row, columns + at, values + at);
      ends[row] = at += ends[row];
    }
  });
  return result;
}

}  // namespace residua::solve
