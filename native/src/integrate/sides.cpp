// Describes each side of a mesh of simplices by its cells and their turns. A turn reorders a cell's vertices so that
// the side becomes facet 0, with its vertices in the same order in both cells. Then a point of the reference side is
// the same point seen from either cell, and all sides share one table of basis functions.
#include "integrate/sides.h"

#include <numeric>

#include "base/parallel.h"

namespace residua::integrate {
namespace {

// The first two vertices of the facet opposite each vertex, as in core/element/cells.ts.
constexpr int kFacets[3][4][2] = {{{1, 0}, {0, 0}}, {{1, 2}, {2, 0}, {0, 1}}, {{1, 2}, {0, 3}, {0, 1}, {0, 2}}};

constexpr std::size_t kPiece = 8192;

// `p` is a copy, so that the compiler knows that no store changes it.
template <std::uint32_t kWidth>
void pair(const SidePairing p, std::size_t first, std::size_t end) {
  const std::size_t side_count = p.cell_vertices.size / kWidth * kWidth;
  for (std::size_t i = first; i < end; ++i) {
    const auto side = static_cast<std::uint32_t>(p.sides[i]);
    require(side < side_count, "a side is out of range");
    const int* corners = kFacets[kWidth - 2][side % kWidth];
    p.cells[i] = static_cast<Index>(side / kWidth);
    p.turns[i] = static_cast<std::uint8_t>(side % kWidth + 4 * corners[0] + 16 * corners[1]);
    if (p.neighbours.empty()) continue;
    const auto beyond = static_cast<std::uint32_t>(p.neighbours[side]);
    require(beyond < side_count, "a side has no neighbour");
    const Index* here = &p.cell_vertices[side - side % kWidth];
    const Index* there = &p.cell_vertices[beyond - beyond % kWidth];
    std::uint32_t turn = beyond % kWidth;
    for (std::uint32_t k = 1; k < kWidth; ++k) {
      turn += 4 * k * (there[k] == here[corners[0]]) + (kWidth > 2 ? 16 * k * (there[k] == here[corners[1]]) : 0);
    }
    p.other_cells[i] = static_cast<Index>(beyond / kWidth);
    p.other_turns[i] = static_cast<std::uint8_t>(turn);
  }
}

auto checked_pair(const SidePairing& p) {
  require(p.neighbours.empty() || p.neighbours.size == p.cell_vertices.size, "there must be one neighbour per side");
  require(std::min({p.cells.size, p.turns.size, p.other_cells.size, p.other_turns.size}) >= p.sides.size,
          "too little room for the sides");
  return p.dimension == 1 ? pair<2> : p.dimension == 2 ? pair<3> : pair<4>;
}

}  // namespace

void pair_sides(const SidePairing& pairing) {
  const auto describe = checked_pair(pairing);
  parallel_for(pairing.sides.size, kPiece, [&](std::size_t first, std::size_t end) { describe(pairing, first, end); });
}

std::size_t pair_interior_sides(const SidePairing& pairing, std::size_t first, std::size_t count) {
  const auto describe = checked_pair(pairing);
  require(first + count <= pairing.neighbours.size && count <= pairing.sides.size, "the search is out of range");
  const auto find = [neighbours = pairing.neighbours.data, first](std::size_t from, std::size_t to, auto found) {
    for (auto side = static_cast<Index>(first + from); side < static_cast<Index>(first + to); ++side) {
      found(side, neighbours[side] > side);
    }
  };
  // One pass counts the sides of each piece, so that in a second one all pieces know where to write.
  std::vector<std::size_t> starts((count + kPiece - 1) / kPiece + 1, 0);
  parallel_for(count, kPiece, [&](std::size_t from, std::size_t to) {
    int found = 0;
    find(from, to, [&](Index, bool wanted) { found += wanted; });
    starts[from / kPiece + 1] = found;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  parallel_for(count, kPiece, [&](std::size_t from, std::size_t to) {
    Index sides[kPiece + 1];
    std::size_t found = 0;
    find(from, to, [&](Index side, bool wanted) {
      sides[found] = side;
      found += wanted;
    });
    const std::size_t start = starts[from / kPiece];
    found = std::min(found, starts[from / kPiece + 1] - start);  // the same, unless the caller's arrays overlap
    std::copy_n(sides, found, pairing.sides.data + start);
    describe(pairing, start, start + found);
  });
  return starts.back();
}

}  // namespace residua::integrate
