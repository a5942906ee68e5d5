#pragma once

#include <cstdint>

#include "base/span.h"

namespace residua::mesh {

// See EdgeNumbering in core/mesh/numbering.ts.
struct EdgeNumbering {
  Span<const std::int32_t> vertices, edges;
  Span<std::int32_t> nodes;
  int vertex_count = 0, width = 0, size = 0, per_edge = 0;
};

// Returns the number of nodes.
int number_nodes(const EdgeNumbering& task);

void count_up(Span<std::int32_t> nodes, std::int32_t first);

}  // namespace residua::mesh
