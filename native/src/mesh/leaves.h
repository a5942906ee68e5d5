// One state of a bisection forest, as in core/kernels/mesh/leaves.ts.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>

#include "base/span.h"

namespace residua::mesh {

using Index = std::int32_t;

// Far more than double precision allows. It bounds the depth of recursion.
constexpr int kDeepest = 2048;

struct Tree {
  int dimension = 0;
  Span<const std::uint16_t> cuts;
  Span<const std::uint8_t> macro_types;

  std::size_t leaf_count() const { return cuts.size - 1; }
};

// Whoever fills this in has checked that its numbers are in range.
struct Leaves : Tree {
  int world_dimension = 0;
  Span<const Index> cells, neighbours, parents;
  Span<const std::uint8_t> types;
  Span<const double> coordinates;

  std::size_t vertex_count() const { return parents.size / 2; }
  int type(std::size_t leaf) const { return dimension == 3 ? types[leaf] : 0; }
};

// The next state. Its arrays are JavaScript's, and each half is asked for once its size is known.
struct NewLeaves {
  Span<Index> cells, neighbours, parents;
  Span<std::uint16_t> cuts;
  Span<std::uint8_t> types;
  Span<double> coordinates;
  Span<Index> macro_vertices;  // comes with the old numbers
  std::function<void(std::size_t)> make_leaves, make_vertices;
};

// Gives `number` the next of `count` numbers, unless it has one; -1 is none. Which of the two it will be follows no
// pattern, so there is no branch: as an unsigned number, -1 is the greatest.
inline Index number_once(Index& number, Index& count) {
  const auto own = static_cast<Index>(std::min<std::uint32_t>(number, count));
  count += own == count;
  return number = own;
}

// Calls body with the dimension as a compile-time constant.
template <class Body>
auto with_dimension(int dimension, Body body) {
  if (dimension == 1) return body(std::integral_constant<int, 1>());
  if (dimension == 2) return body(std::integral_constant<int, 2>());
  return body(std::integral_constant<int, 3>());
}

}  // namespace residua::mesh
