// Numbers the Lagrange nodes of simplices as the cells first meet them: those at the vertices, those inside each edge
// from its lower end on, and those inside the cell. core/mesh/numbering.ts does the same for cells of any kind.
#include "mesh/numbering.h"

#include <vector>

#include "mesh/edge_table.h"

namespace residua::mesh {
namespace {

// kWidth and kPerEdge are the task's, so that the loops of quadratic triangles and tetrahedra unroll, or 0 for any.
template <int kWidth, int kPerEdge>
int number(const EdgeNumbering task) {
  const int width = kWidth > 0 ? kWidth : task.width, per_edge = kPerEdge > 0 ? kPerEdge : task.per_edge;
  const int edge_count = kWidth > 0 ? kWidth * (kWidth - 1) / 2 : static_cast<int>(task.edges.size / 2);
  const std::size_t cells = task.vertices.size / width;
  const std::vector<Index> edges(task.edges.begin(), task.edges.end());
  Array<Index> vertex_nodes(task.vertex_count, -1);
  EdgeTable table(task.vertex_count, cells * 3 / 2 + task.vertex_count / 4);
  Index count = 0;
  Index* out = task.nodes.data;
  for (std::size_t cell = 0; cell < cells; ++cell) {
    Index corners[8];
    for (int i = 0; i < width; ++i) {
      corners[i] = task.vertices[cell * width + i];
      require(corners[i] >= 0 && corners[i] < task.vertex_count, "a vertex is out of range");
      *out++ = number_once(vertex_nodes[corners[i]], count);
    }
    for (int e = 0; e < edge_count; ++e) {
      const Index a = corners[edges[2 * e]], b = corners[edges[2 * e + 1]];
      const Index node = table.find(a, b, count);
      count += node == count ? per_edge : 0;
      for (int i = 0; i < per_edge; ++i) *out++ = node + (a < b ? i : per_edge - 1 - i);
    }
    for (int i = width + edge_count * per_edge; i < task.size; ++i) *out++ = count++;
  }
  return count;
}

}  // namespace

int number_nodes(const EdgeNumbering& task) {
  const std::size_t cells = task.vertices.size / task.width, edges = task.edges.size / 2;
  require(task.edges.size % 2 == 0 && task.width + edges * task.per_edge <= static_cast<std::size_t>(task.size) &&
              edges <= 12,
          "the edges do not fit the cell");
  require(task.nodes.size == cells * task.size && task.nodes.size < (1u << 31), "there must be room for every node");
  for (const Index local : task.edges) require(local >= 0 && local < task.width, "an edge leaves its cell");
  if (task.per_edge == 1 && task.width == 3 && edges == 3) return number<3, 1>(task);
  if (task.per_edge == 1 && task.width == 4 && edges == 6) return number<4, 1>(task);
  return number<0, 0>(task);
}

}  // namespace residua::mesh
