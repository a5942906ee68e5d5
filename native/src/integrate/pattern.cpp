#include "integrate/pattern.h"

#include <cstring>
#include <limits>

#include "integrate/batch.h"

namespace residua::integrate {
namespace {

constexpr std::size_t kPieceRows = 2048;

// The items of one job, as far as they couple the nodes of two gathers. All couplings' items are numbered in a row.
struct Coupling {
  const Gather* rows;
  const Gather* columns;
  std::size_t first, end;
};

// An item's nodes before any turn, which does not change their set.
const Index* nodes_of(const Gather& gather, std::size_t item, int width) {
  return gather.nodes.data + (gather.cells.empty() ? item : gather.cells[item]) * width;
}

void check_below(Span<const Index> numbers, std::size_t bound, const char* complaint) {
  parallel_for(numbers.size, 1 << 16, [&](std::size_t first, std::size_t end) {
    std::uint32_t largest = 0;
    for (std::size_t i = first; i < end; ++i) largest = std::max(largest, static_cast<std::uint32_t>(numbers[i]));
    require(largest < bound, complaint);
  });
}

// The loops below check nothing.
void check_range(const Gather& gather) {
  check_below(gather.cells, gather.nodes.size / gather.width, "a cell is out of range");
  check_below(gather.nodes, gather.node_count, "a node is out of range");
}

std::vector<Coupling> couplings_of(const std::vector<Job>& jobs) {
  std::vector<Coupling> couplings;
  std::size_t items = 0, incidences = 0;
  for (const Job& job : jobs) {
    for (const Block& block : job.blocks) {
      const Coupling coupling{&job.gathers[block.row_gather], &job.gathers[block.column_gather], items,
                              items + job.count};
      const auto same = [&](const Coupling& c) { return c.rows == coupling.rows && c.columns == coupling.columns; };
      if (std::any_of(couplings.begin(), couplings.end(), same)) continue;
      check_range(*coupling.rows);
      if (coupling.columns != coupling.rows) check_range(*coupling.columns);
      couplings.push_back(coupling);
      items += job.count;
      incidences += job.count * coupling.rows->width;
    }
  }
  if (incidences > static_cast<std::size_t>(std::numeric_limits<Index>::max())) {
    throw std::length_error("the matrix would be too large");
  }
  return couplings;
}

// Calls visit(node, item) for the row nodes in [low, high).
template <class Visit>
void for_row_nodes(const std::vector<Coupling>& couplings, std::uint32_t low, std::uint32_t high, Visit visit) {
  for (const Coupling& coupling : couplings) {
    with_width(coupling.rows->width, [=, gather = *coupling.rows](auto fixed) {
      const int width = fixed > 0 ? fixed : gather.width;
      for (std::size_t item = coupling.first; item < coupling.end; ++item) {
        const Index* nodes = nodes_of(gather, item - coupling.first, width);
        for (int i = 0; i < width; ++i) {
          const auto node = static_cast<std::uint32_t>(nodes[i]);
          if (node - low < high - low) visit(node, static_cast<Index>(item));
        }
      }
    });
  }
}

// The items at each row node. Each thread looks after a range of nodes.
struct Incidence {
  Array<Index> starts, items;

  Incidence(const std::vector<Coupling>& couplings, std::size_t rows) : starts(rows + 2, 0) {
    const std::size_t range = std::max<std::size_t>(kPieceRows, rows / std::min(thread_count(), 8) + 1);
    Index* const next = starts.data() + 1;
    parallel_for(rows, range, [&](std::size_t low, std::size_t high) {
      for_row_nodes(couplings, static_cast<std::uint32_t>(low), static_cast<std::uint32_t>(high),
                    [next](std::uint32_t node, Index) { ++next[node + 1]; });
    });
    for (std::size_t row = 0; row < rows; ++row) next[row + 1] += next[row];
    items.resize(next[rows]);
    parallel_for(rows, range, [&](std::size_t low, std::size_t high) {
      for_row_nodes(couplings, static_cast<std::uint32_t>(low), static_cast<std::uint32_t>(high),
                    [next, out = items.data()](std::uint32_t node, Index item) { out[next[node]++] = item; });
    });
  }
};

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

struct RowScratch {
  explicit RowScratch(int column_nodes) : last_row(column_nodes, -1) {}
  Array<Index> last_row, found;
  int lengths[kPieceRows];  // -1 for a row that repeats the one before
};

// Appends the columns of the row's next items, those of one coupling, that `last_row` has not seen in this row.
template <int kWidth>
Index* collect(const Coupling& coupling, const Index*& items, const Index* last, Index row, Index* last_row,
               Index* found) {
  const Gather gather = *coupling.columns;
  const int width = kWidth > 0 ? kWidth : gather.width;
  const Index* item = items;
  for (; item < last && static_cast<std::size_t>(*item) < coupling.end; ++item) {
    const Index* nodes = nodes_of(gather, *item - coupling.first, width);
    for (int j = 0; j < width; ++j) {
      const Index node = nodes[j];
      const bool fresh = last_row[node] != row;
      last_row[node] = row;
      *found = node;
      found += fresh;
    }
  }
  items = item;
  return found;
}

}  // namespace

Pattern::Pattern(const std::vector<Job>& jobs, int row_nodes, int column_nodes)
    : row_ends_(row_nodes), pieces_((row_nodes + kPieceRows - 1) / kPieceRows), piece_starts_{0} {
  const std::vector<Coupling> couplings = couplings_of(jobs);
  const Incidence incidence(couplings, row_nodes);
  std::size_t widest = 0;
  for (const Coupling& coupling : couplings) widest = std::max<std::size_t>(widest, coupling.columns->width);
  PerThread<RowScratch> scratches;
  parallel_tasks(pieces_.size(), [&](std::size_t piece, int thread) {
    RowScratch& scratch = scratches.get(thread, column_nodes);
    Index* const last_row = scratch.last_row.data();
    const auto first = static_cast<Index>(piece * kPieceRows);
    const auto end = static_cast<Index>(std::min<std::size_t>(row_nodes, first + kPieceRows));
    const Index* const items = incidence.items.data();
    const Index* const starts = incidence.starts.data();
    std::size_t used = 0, size = 0, length = 0;
    for (Index row = first; row < end; ++row) {
      const Index *item = items + starts[row], *const last = items + starts[row + 1];
      // The nodes inside one edge, face or cell follow each other, and have the same items.
      const bool repeats = row > first && std::equal(item, last, items + starts[row - 1], item);
      if (!repeats) {
        const std::size_t most = used + (last - item) * widest + 8;
        if (scratch.found.size() < most) scratch.found.resize(2 * most, 0);
        Index* found = scratch.found.data() + used;
        for (const Coupling* coupling = couplings.data(); item < last; ++coupling) {
          with_width(coupling->columns->width, [&](auto width) {
            found = collect<decltype(width)::value>(*coupling, item, last, row, last_row, found);
          });
        }
        length = found - scratch.found.data() - used;
        used += length;
      }
      scratch.lengths[row - first] = repeats ? -1 : static_cast<int>(length);
      row_ends_[row] = static_cast<Index>(size += length);
    }
    // Sorting waits until now, since a vector load stalls on numbers that were only just stored one by one.
    pieces_[piece].resize(size);
    const Index* in = scratch.found.data();
    Index* out = pieces_[piece].data();
    for (int i = 0, count = 0; i < end - first; ++i, out += count) {
      if (scratch.lengths[i] < 0) {
        std::copy_n(out - count, count, out);
      } else {
        copy_sorted(in, count = scratch.lengths[i], out);
        in += count;
      }
    }
  });
  for (const Array<Index>& piece : pieces_) piece_starts_.push_back(piece_starts_.back() + piece.size());
}

void Pattern::write(int row_components, int column_components, Span<Index> row_starts, Span<Index> columns) const {
  const std::size_t block = static_cast<std::size_t>(row_components) * column_components;
  parallel_for(row_ends_.size(), kPieceRows, [&](std::size_t first, std::size_t end) {
    const Array<Index>& piece = pieces_[first / kPieceRows];
    auto at = static_cast<Index>(piece_starts_[first / kPieceRows] * block);
    if (block == 1) {
      std::copy(piece.begin(), piece.end(), columns.data + at);
      for (std::size_t row = first; row < end; ++row) row_starts[row + 1] = at + row_ends_[row];
      return;
    }
    for (std::size_t row = first; row < end; ++row) {
      for (int r = 0; r < row_components; ++r) {
        for (Index k = row == first ? 0 : row_ends_[row - 1]; k < row_ends_[row]; ++k) {
          for (int c = 0; c < column_components; ++c) columns[at++] = piece[k] * column_components + c;
        }
        row_starts[row * row_components + r + 1] = at;
      }
    }
  });
}

}  // namespace residua::integrate
