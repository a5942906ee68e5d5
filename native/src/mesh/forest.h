// The long loops of core/mesh/forest, where their twins are.
#pragma once

#include <vector>

#include "mesh/leaves.h"

namespace residua::mesh {

// See uniform.ts.
void halve_every_edge(const Leaves& leaves, NewLeaves& out);

// See bisector.ts; here no walls are glued. Declines if there would be more than `limit` leaves.
bool bisect(const Leaves& leaves, Span<const std::int8_t> marks, std::size_t expected, std::size_t limit,
            NewLeaves& out);

// See `sidesWithin` in parts.ts.
std::vector<Index> sides_within(const Tree& tree, Span<const Index> starts, Span<const Index> macro_sides);

// See carry.ts.
struct LocalMap {
  Span<const Index> starts, columns;
  Span<const double> weights;
};

struct NodalValues {
  Tree tree;
  int size = 0;
  Span<const Index> cell_nodes;
  Span<double> values;
};

struct Carriage {
  NodalValues from, to;
  int components = 1;
  std::vector<LocalMap> maps;  // four per type
  LocalMap conversion;         // no starts if the degrees are equal
};

void carry(const Carriage& task);

}  // namespace residua::mesh
