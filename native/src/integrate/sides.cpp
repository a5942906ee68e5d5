#include "integrate/sides.h"

#include "base/parallel.h"

namespace residua::integrate {
namespace {

// The first two vertices of the facet opposite each vertex, as in core/mesh/cells.ts.
constexpr int kFacets[3][4][2] = {{{1, 0}, {0, 0}}, {{1, 2}, {2, 0}, {0, 1}}, {{1, 2}, {0, 3}, {0, 1}, {0, 2}}};

template <std::uint32_t kWidth>
void pair(Span<const Index> vertices, Span<const Index> sides, Span<const Index> neighbours, SideItems own,
          SideItems other) {
  const std::size_t side_count = vertices.size / kWidth * kWidth;
  parallel_for(sides.size, 16384, [=](std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      const auto side = static_cast<std::uint32_t>(sides[i]);
      require(side < side_count, "a side is out of range");
      const int* corners = kFacets[kWidth - 2][side % kWidth];
      own.cells[i] = static_cast<Index>(side / kWidth);
      own.turns[i] = static_cast<std::uint8_t>(side % kWidth + 4 * corners[0] + 16 * corners[1]);
      if (neighbours.empty()) continue;
      const auto beyond = static_cast<std::uint32_t>(neighbours[side]);
      require(beyond < side_count, "a side has no neighbour");
      const Index* here = &vertices[side - side % kWidth];
      const Index* there = &vertices[beyond - beyond % kWidth];
      std::uint32_t turn = beyond % kWidth;
      for (std::uint32_t k = 1; k < kWidth; ++k) {
        turn += 4 * k * (there[k] == here[corners[0]]) + (kWidth > 2 ? 16 * k * (there[k] == here[corners[1]]) : 0);
      }
      other.cells[i] = static_cast<Index>(beyond / kWidth);
      other.turns[i] = static_cast<std::uint8_t>(turn);
    }
  });
}

}  // namespace

void pair_sides(int dimension, Span<const Index> cell_vertices, Span<const Index> sides, Span<const Index> neighbours,
                SideItems own, SideItems other) {
  require(neighbours.empty() || neighbours.size == cell_vertices.size, "there must be one neighbour per side");
  (dimension == 1 ? pair<2> : dimension == 2 ? pair<3> : pair<4>)(cell_vertices, sides, neighbours, own, other);
}

}  // namespace residua::integrate
