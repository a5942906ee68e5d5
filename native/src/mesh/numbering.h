#pragma once

#include <cstdint>

#include "base/span.h"

namespace residua::mesh {

// See EdgeNumbering in core/kernels/mesh-tasks.ts. `nodes` receives the result.
struct EdgeNumbering {
  Span<const std::int32_t> vertices, edges;
  Span<std::int32_t> nodes;
  int vertex_count = 0, width = 0, size = 0, per_edge = 0;
};

// Returns the number of nodes.
int number_nodes(const EdgeNumbering& task);

}  // namespace residua::mesh
