#include "mesh/numbering.h"

#include <algorithm>

#include "base/memory.h"

namespace residua::mesh {

using Index = std::int32_t;

int number_nodes(const EdgeNumbering& task) {
  const std::size_t cells = task.vertices.size / task.width;
  const std::vector<Index> edges(task.edges.begin(), task.edges.end());
  const int per_edge = task.per_edge;
  const auto shared = task.width + static_cast<std::int64_t>(edges.size() / 2) * per_edge;
  require(edges.size() % 2 == 0 && shared <= task.size, "the edges do not fit the cell");
  require(task.nodes.size == cells * task.size && task.nodes.size < (1u << 31), "there must be room for every node");
  for (const Index local : edges) require(local >= 0 && local < task.width, "an edge leaves its cell");

  // Chains of edges, in the same slots as in core/mesh/entity-table.ts. Entry 0 ends a chain.
  struct Edge {
    Index next, high, node;
  };
  std::uint32_t mask = 1;
  while (mask + 1 < static_cast<std::uint32_t>(task.vertex_count)) mask = 2 * mask + 1;
  Array<Index> vertex_nodes(task.vertex_count, -1), heads(std::size_t{mask} + 1, 0);
  Array<Edge> entries(1);
  entries.reserve(cells * 3 / 2 + task.vertex_count / 4 + 64);
  Index count = 0;
  Index* out = task.nodes.data;
  for (std::size_t cell = 0; cell < cells; ++cell) {
    Index corners[8];
    for (int i = 0; i < task.width; ++i) {
      corners[i] = task.vertices[cell * task.width + i];
      require(corners[i] >= 0 && corners[i] < task.vertex_count, "a vertex is out of range");
      Index& node = vertex_nodes[corners[i]];
      const bool fresh = node < 0;
      *out++ = node = fresh ? count : node;
      count += fresh;
    }
    for (std::size_t e = 0; e < edges.size(); e += 2) {
      const Index a = corners[edges[e]], b = corners[edges[e + 1]];
      const Index high = std::max(a, b);
      Index& head = heads[(static_cast<std::uint32_t>(std::min(a, b)) + 3u * high) & mask];
      Index at = head;
      while (at != 0 && entries[at].high != high) at = entries[at].next;
      if (at == 0) {
        entries.push_back({head, high, count});
        head = at = static_cast<Index>(entries.size() - 1);
        count += per_edge;
      }
      for (int i = 0; i < per_edge; ++i) *out++ = entries[at].node + (a < b ? i : per_edge - 1 - i);
    }
    for (auto i = shared; i < task.size; ++i) *out++ = count++;
  }
  return count;
}

}  // namespace residua::mesh
