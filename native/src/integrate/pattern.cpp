#include "integrate/pattern.h"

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

std::vector<Coupling> couplings_of(const std::vector<Job>& jobs) {
  std::vector<Coupling> couplings;
  std::size_t items = 0, incidences = 0;
  for (const Job& job : jobs) {
    for (const Block& block : job.blocks) {
      const Coupling coupling{&job.gathers[block.row_gather], &job.gathers[block.column_gather], items,
                              items + job.count};
      const auto same = [&](const Coupling& c) { return c.rows == coupling.rows && c.columns == coupling.columns; };
      if (std::any_of(couplings.begin(), couplings.end(), same)) continue;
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
    const Gather gather = *coupling.rows;
    for (std::size_t item = coupling.first; item < coupling.end; ++item) {
      const Index* nodes = nodes_of(gather, item - coupling.first);
      for (int i = 0; i < gather.width; ++i) {
        const auto node = static_cast<std::uint32_t>(nodes[i]);
        if (node - low < high - low) visit(node, static_cast<Index>(item));
      }
    }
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
    Index rank[8] = {};
    for (int k = 0; k < count; ++k) {
      RESIDUA_VECTOR_LOOP
      for (int j = 0; j < 8; ++j) rank[j] += in[k] < in[first + j];
    }
    for (int j = 0; j < std::min(8, count - first); ++j) out[rank[j]] = in[first + j];
  }
}

struct RowScratch {
  explicit RowScratch(int column_nodes) : last_row(column_nodes, -1) {}
  Array<Index> last_row, found, piece;
};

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
    std::size_t used = 0;
    const auto end = static_cast<Index>(std::min<std::size_t>(row_nodes, (piece + 1) * kPieceRows));
    for (auto row = static_cast<Index>(piece * kPieceRows); row < end; ++row) {
      const Index* item = incidence.items.data() + incidence.starts[row];
      const Index* const last = incidence.items.data() + incidence.starts[row + 1];
      const std::size_t most = (last - item) * widest + 8;
      if (scratch.found.size() < most) scratch.found.resize(2 * most, 0);
      if (scratch.piece.size() < used + most) scratch.piece.resize(2 * (used + most));
      Index* const found = scratch.found.data();
      int count = 0;
      for (const Coupling* coupling = couplings.data(); item < last; ++item) {
        while (static_cast<std::size_t>(*item) >= coupling->end) ++coupling;
        const Index* nodes = nodes_of(*coupling->columns, *item - coupling->first);
        for (int j = 0, width = coupling->columns->width; j < width; ++j) {
          const Index node = nodes[j];
          require(static_cast<std::uint32_t>(node) < static_cast<std::uint32_t>(column_nodes),
                  "a node is out of range");
          found[count] = node;
          count += last_row[node] != row;
          last_row[node] = row;
        }
      }
      copy_sorted(found, count, scratch.piece.data() + used);
      used += count;
      row_ends_[row] = static_cast<Index>(used);
    }
    pieces_[piece].assign(scratch.piece.data(), scratch.piece.data() + used);
  });
  for (const Array<Index>& piece : pieces_) piece_starts_.push_back(piece_starts_.back() + piece.size());
}

void Pattern::write(int row_components, int column_components, Span<Index> row_starts, Span<Index> columns,
                    Span<double> values) const {
  const std::size_t block = static_cast<std::size_t>(row_components) * column_components;
  parallel_for(row_ends_.size(), kPieceRows, [&](std::size_t first, std::size_t end) {
    const Array<Index>& piece = pieces_[first / kPieceRows];
    auto at = static_cast<Index>(piece_starts_[first / kPieceRows] * block);
    // The values are zero already; touching them here shares their page faults among the threads.
    std::fill_n(values.data + at, piece.size() * block, 0.0);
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
