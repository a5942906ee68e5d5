// Row n of the matrix is the sum, over the items that have the node n, of their local row for it. The rows are cut into
// pieces, and a thread does four things for each piece:
//
//   1. It runs the program on the items that touch the piece, and keeps their coefficients.
//   2. It chains each local row of those items to the global row that it belongs to.
//   3. It walks each chain, works out the local rows and adds them up by column (open_row.h).
//   4. It writes the finished row into a slab, from which `write` copies it once all sizes are known.
//
// A row's chain does not depend on which thread builds it, so neither do the bits of its sums.
#include "integrate/rows.h"

#include <atomic>
#include <cmath>
#include <limits>
#include <numeric>

#include "integrate/batch.h"
#include "integrate/open_row.h"
#include "integrate/touches.h"

namespace residua::integrate {
namespace {

// In a compact matrix, entries below this share of the diagonal are rounding errors of terms that cancel.
constexpr double kCancelled = 2e-15;

// Copies distinct numbers in ascending order. In a short row each one's rank is counted, eight at a time, which has
// no branch to mispredict. `in` is readable for 8 more.
void copy_sorted(const Index* in, int count, Index* out) {
  if (count > 160) {
    std::sort(out, std::copy_n(in, count, out));
    return;
  }
  for (int first = 0; first < count; first += 8) {
#if defined(__GNUC__) && defined(__AVX2__)
    Index __attribute__((vector_size(32))) rank{}, own;
    std::memcpy(&own, in + first, sizeof own);
    for (int k = 0; k < count; ++k) rank -= in[k] < own;
#else
    Index rank[8] = {};
    for (int k = 0; k < count; ++k) {
      for (int j = 0; j < 8; ++j) rank[j] += in[k] < in[first + j];
    }
#endif
    // Ranks beyond the row's end mean nothing, so those turns repeat its last number.
    for (int j = 0; j < 8; ++j) {
      const int kept = std::min(j, count - 1 - first);
      out[rank[kept]] = in[first + kept];
    }
  }
}

}  // namespace

class Rows::Worker {
 public:
  Worker(const std::vector<RowJob>& jobs, const MatrixShape& shape, std::deque<Slab>* slabs)
      : jobs_(jobs),
        shape_(shape),
        batches_(jobs.size()),
        row_(shape.column_nodes, static_cast<std::size_t>(shape.row_components) * shape.column_components),
        slabs_(*slabs) {
    row_.reserve(1);
  }

  // Leaves in `row_ends` where each row ends within its segment.
  std::vector<Segment> assemble(const std::vector<Run>& runs, Index first, Index end, Index* row_ends) {
    used_chains_ = used_coefficients_ = 0;
    for (auto run = runs.begin(); run != runs.end();) {
      const Index job = run->job;
      items_.clear();
      for (; run != runs.end() && run->job == job; ++run) {
        items_.resize(items_.size() + run->end - run->first);
        std::iota(items_.end() - (run->end - run->first), items_.end(), run->first);
      }
      evaluate(job, first, end);
    }
    std::vector<Segment> segments;
    for (Index node = first; node < end; ++node) {
      sum_row(node, node - first);
      const std::size_t row = static_cast<std::size_t>(node) * shape_.row_components;
      const bool moved = make_room(row_.count * row_.block);
      if (moved || segments.empty()) segments.push_back({row, row, columns_, values_, 0, 0});
      Segment& segment = segments.back();
      if (shape_.compact && row_.block == 1) {
        write_compact_scalar();
        row_ends[segment.end_row++] = static_cast<Index>(columns_ - segment.columns);
      } else {
        write_any(segment.columns, row_ends + row);
        segment.end_row += shape_.row_components;
      }
      segment.size = columns_ - segment.columns;
      if (std::uint64_t{row_.base} + row_.count > 1u << 31) throw std::length_error("the matrix would be too large");
      row_.base += std::exchange(row_.count, 0);
    }
    return segments;
  }

 private:
  // Runs a job's program on `items_`, and chains their rows to those of the piece.
  void evaluate(Index index, Index first, Index end) {
    const RowJob& job = jobs_[index];
    if (!batches_[index]) batches_[index] = std::make_unique<Batch>(job.job);
    Batch& batch = *batches_[index];
    const std::size_t count = items_.size();
    if (coefficients_.size() == used_coefficients_) coefficients_.emplace_back();
    double* const coefficients = room_in(coefficients_[used_coefficients_++], count * job.coefficient_count);
    const std::size_t first_chains = used_chains_;
    for (const Coupling& coupling : job.couplings) {
      if (count * coupling.rows > std::numeric_limits<Index>::max()) throw std::length_error("a row is too long");
      Chains& chains = chains_.size() == used_chains_ ? chains_.emplace_back() : chains_[used_chains_];
      ++used_chains_;
      chains.coupling = &coupling;
      chains.coefficient_count = job.coefficient_count;
      chains.coefficients = coefficients;
      chains.heads.assign(end - first + 1, -1);
      room_in(chains.next, count * coupling.rows);
      room_in(chains.column_nodes, count * coupling.columns);
    }
    for (std::size_t item = 0; item < count; item += kLanes) {
      const int lanes = static_cast<int>(std::min<std::size_t>(kLanes, count - item));
      batch.evaluate(&items_[item], lanes);
      batch.copy_coefficients(lanes, job.coefficient_count, coefficients + item * job.coefficient_count);
      for (std::size_t k = first_chains; k < used_chains_; ++k) {
        const Coupling& coupling = *chains_[k].coupling;
        with_width(coupling.rows == coupling.columns ? coupling.rows : 0, [&](auto width) {
          chain<decltype(width)::value>(batch, item, lanes, first, end - first, chains_[k]);
        });
      }
    }
  }

  // Rows outside the piece go to one more chain, which saves a branch.
  template <int kWidth>
  static void chain(const Batch& batch, std::size_t item, int lanes, Index first, std::uint32_t count, Chains& chains) {
    const Coupling& coupling = *chains.coupling;
    const int rows = kWidth > 0 ? kWidth : coupling.rows, columns = kWidth > 0 ? kWidth : coupling.columns;
    const LanesOf<Index>* const row_nodes = batch.nodes(coupling.row_gather);
    const LanesOf<Index>* const column_nodes = batch.nodes(coupling.column_gather);
    Index* const heads = chains.heads.data();
    Index* const next = chains.next.data();
    Index* out = chains.column_nodes.data() + item * columns;
    auto link = static_cast<Index>(item * rows);
    for (int l = 0; l < lanes; ++l) {
      for (int j = 0; j < columns; ++j) *out++ = column_nodes[j][l];
      for (int i = 0; i < rows; ++i, ++link) {
        next[link] = std::exchange(heads[std::min<std::uint32_t>(row_nodes[i][l] - first, count)], link);
      }
    }
  }

  void sum_row(Index node, Index local) {
    if (shape_.compact) {
      row_.marks[node] = row_.base;
      row_.nodes[row_.count++] = node;
    }
    for (std::size_t k = 0; k < used_chains_; ++k) {
      const Chains& chains = chains_[k];
      const Coupling& coupling = *chains.coupling;
      const bool plain = row_.block == 1 && coupling.blocks.size() == 1 && coupling.rows == coupling.columns;
      with_width(plain ? coupling.rows : 0,
                 [&](auto width) { row_.add<decltype(width)::value>(chains, chains.heads[local]); });
    }
  }

  // Says whether that took another slab.
  bool make_room(std::size_t entries) {
    if (static_cast<std::size_t>(slab_end_ - columns_) >= entries) return false;
    const std::size_t usual = std::size_t{1} << std::min<std::size_t>(14 + 2 * slabs_.size(), 20);
    const std::size_t size = std::max(entries, usual);
    slabs_.push_back({Array<Index>(size), Array<double>(size)});
    columns_ = slabs_.back().columns.data();
    values_ = slabs_.back().values.data();
    slab_end_ = columns_ + size;
    return true;
  }

  void write_compact_scalar() {
    const Index* const nodes = row_.nodes.data();
    double* const sums = row_.sums.data();
    Index* const columns = columns_;
    double* const values = values_;
    const double noise = kCancelled * std::abs(sums[0]);
    columns[0] = nodes[0];
    values[0] = std::exchange(sums[0], 0.0);
    std::size_t size = 1;
    for (std::size_t slot = 1, count = row_.count; slot < count; ++slot) {
      const double value = std::exchange(sums[slot], 0.0);
      columns[size] = nodes[slot];
      values[size] = value;
      size += !(std::abs(value) <= noise);
    }
    columns_ += size;
    values_ += size;
  }

  void write_any(const Index* segment_start, Index* row_ends) {
    const std::size_t count = row_.count, block = row_.block;
    const int components = shape_.column_components;
    const Index* nodes = row_.nodes.data();
    if (!shape_.compact) {
      copy_sorted(nodes, static_cast<int>(count), room_in(sorted_, count));
      nodes = sorted_.data();
    }
    const std::uint32_t* const marks = row_.marks.data();
    const std::uint32_t base = row_.base;
    Index* columns = columns_;
    double* values = values_;
    for (int r = 0; r < shape_.row_components; ++r) {
      const double* const sums = row_.sums.data() + r * components;
      const double noise = shape_.compact ? kCancelled * std::abs(sums[r]) : -1;
      for (std::size_t k = 0; k < count; ++k) {
        const Index node = nodes[k];
        const double* const entries = sums + (marks[node] - base) * block;
        for (int c = 0; c < components; ++c) {
          *columns = node * components + c;
          *values = entries[c];
          const bool kept = !(std::abs(entries[c]) <= noise) | (k == 0);
          columns += kept;
          values += kept;
        }
      }
      row_ends[r] = static_cast<Index>(columns - segment_start);
    }
    std::fill_n(row_.sums.data(), count * block, 0.0);
    columns_ = columns;
    values_ = values;
  }

  const std::vector<RowJob>& jobs_;
  const MatrixShape shape_;
  std::vector<std::unique_ptr<Batch>> batches_;
  Array<Index> items_, sorted_;
  std::vector<Array<double>> coefficients_;
  std::vector<Chains> chains_;
  std::size_t used_coefficients_ = 0, used_chains_ = 0;
  OpenRow row_;
  std::deque<Slab>& slabs_;
  Index *columns_ = nullptr, *slab_end_ = nullptr;
  double* values_ = nullptr;
};

Rows::Rows(const std::vector<Job>& jobs, const MatrixShape& shape, Span<Index> row_starts)
    : row_starts_(row_starts), slabs_(kMaxThreads) {
  std::vector<RowJob> laid;
  double coefficients = 0;  // that all rows together draw on
  for (const Job& job : jobs) {
    for (const Coupling& coupling : laid.emplace_back(job, shape.column_components).couplings) {
      coefficients += static_cast<double>(job.count) * coupling.rows * laid.back().coefficient_count;
    }
  }
  // A piece should stay in the cache, and must stay small even if no two of its rows share an item.
  int shift = 11;
  while (shift > 5 && std::ldexp(coefficients, shift) > 4e6 * shape.row_nodes) --shift;
  const std::vector<std::vector<Run>> touches = find_touches(jobs, shape.row_nodes, shift);
  pieces_.resize(touches.size());
  PerThread<Worker> workers;
  std::atomic<std::size_t> total{0};
  parallel_tasks(touches.size(), [&](std::size_t piece, int thread) {
    const auto first = static_cast<Index>(piece << shift);
    const Index end = std::min(shape.row_nodes, first + (1 << shift));
    pieces_[piece] =
        workers.get(thread, laid, shape, &slabs_[thread]).assemble(touches[piece], first, end, &row_starts[1]);
    for (const Segment& segment : pieces_[piece]) total += segment.size;
    if (total >= kLargestArray / sizeof(double)) throw std::length_error("a matrix is limited to 268 million entries");
  });
  for (std::vector<Segment>& segments : pieces_) {
    for (Segment& segment : segments) segment.start = std::exchange(size_, size_ + segment.size);
  }
}

void Rows::write(Span<Index> columns, Span<double> values) {
  parallel_tasks(pieces_.size(), [&](std::size_t piece, int) {
    for (const Segment& segment : pieces_[piece]) {
      std::copy_n(segment.columns, segment.size, columns.data + segment.start);
      std::copy_n(segment.values, segment.size, values.data + segment.start);
      const auto start = static_cast<Index>(segment.start);
      for (std::size_t row = segment.first_row; row < segment.end_row; ++row) row_starts_[row + 1] += start;
    }
  });
}

}  // namespace residua::integrate
