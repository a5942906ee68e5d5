// Numbers the moves. The cells round a ridge share its move, and the two cells at a side share that side's. Since all
// cells have their vertices sorted, they agree on the order and the sign of these without any table.
#include "equilibrate/unknowns.h"

namespace residua::equilibrate {
namespace {

// Remembers a number for each vertex of a plane mesh, or each edge of a solid one.
template <int D>
class Ridges {
 public:
  explicit Ridges(std::size_t vertices) : heads_(vertices, -1) { edges_.reserve(D == 3 ? 8 * vertices : 0); }

  // For the ridge without the corners i < j; -1 at first.
  Index& at(const Index* vertices, int i, int j) {
    if constexpr (D < 3) return heads_[vertices[3 - i - j]];
    const int low = i > 0 ? 0 : j > 1 ? 1 : 2;
    const Index high = vertices[6 - i - j - low];
    Index& head = heads_[vertices[low]];
    for (Index edge = head; edge >= 0; edge = edges_[edge].next) {
      if (edges_[edge].high == high) return edges_[edge].number;
    }
    edges_.push_back({high, head, -1});
    head = static_cast<Index>(edges_.size() - 1);
    return edges_.back().number;
  }

 private:
  struct Edge {
    Index high, next, number;
  };
  Array<Index> heads_;
  Array<Edge> edges_;
};

}  // namespace

template <int D>
Unknowns::Unknowns(const Cells<D>& cells) {
  constexpr int N = D + 1, kPieces = 32;
  const Tables& tables = cells.task.tables;
  const int ridge_count = tables.ridges(), on_side = tables.side_modes - 1;
  const int inside = tables.move_count - tables.shared_moves();
  widths.assign(ridge_count, 1);
  widths.insert(widths.end(), N, on_side);
  if (inside > 0) widths.push_back(inside);
  groups = static_cast<int>(widths.size());
  piece = std::max<std::size_t>((cells.batches + kPieces - 1) / kPieces, 256 / tables.modes + 1);
  firsts.resize(cells.count * groups);

  Ridges<D> ridges(cells.task.vertex_count);
  Index count = 0;
  const auto fresh = [&](int width) { return (count += width) - width; };
  const auto again = [&](Index first, int width) {
    if (first >= piece_starts.back()) return first;
    for (int k = width; k-- > 0;) originals.push_back(first + k);
    return -static_cast<Index>(originals.size());
  };
  for (std::size_t cell = 0; cell < cells.count; ++cell) {
    if (cell == piece_starts.size() * piece * kLanes) piece_starts.push_back(count);
    const Index* across = &cells.across[cell * N];
    Index* out = &firsts[cell * groups];
    for (int i = 0; i < N && D > 1; ++i) {
      for (int j = i + 1; j < N; ++j) {
        Index& number = ridges.at(&cells.vertices[cell * N], i, j);
        *out++ = number < 0 ? number = fresh(1) : again(number, 1);
        if (across[i] <= kNatural || across[j] <= kNatural) fixed.push_back(number);
      }
    }
    for (int i = 0; i < N; ++i, ++out) {
      const std::size_t beyond = across[i] < 0 ? cell : across[i] / N;
      if (beyond >= cell || on_side == 0)
        *out = fresh(on_side);
      else
        *out = again(firsts[beyond * groups + ridge_count + across[i] % N], on_side);
      for (int k = 0; k < on_side && across[i] <= kNatural; ++k) fixed.push_back(*out + k);
    }
    if (inside > 0) *out = fresh(inside);
  }
  piece_starts.push_back(count);
}

template Unknowns::Unknowns(const Cells<1>&);
template Unknowns::Unknowns(const Cells<2>&);
template Unknowns::Unknowns(const Cells<3>&);

}  // namespace residua::equilibrate
