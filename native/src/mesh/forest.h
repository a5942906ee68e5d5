// The kernels of a bisection forest. core/kernels/mesh-tasks.ts describes their arguments.
#pragma once

#include <vector>

#include "mesh/leaves.h"

namespace residua::mesh {

void halve_every_edge(const Leaves& leaves, NewLeaves& out);

struct Bisection {
  Span<const Index> glued;
  Span<const std::int8_t> marks;
  std::size_t expected = 0, limit = 0;
};

enum class Outcome { kDone, kTooManyLeaves, kBadLabelling };

// Fills `out` only if the outcome is kDone.
Outcome bisect(const Leaves& leaves, const Bisection& task, NewLeaves& out);

std::vector<Index> sides_within(const Tree& tree, Span<const Index> starts, Span<const Index> macro_sides);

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
