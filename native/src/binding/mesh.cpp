// Checks the arguments that core/kernels/mesh-tasks.ts describes.
#include "binding/arguments.h"
#include "binding/ranges.h"
#include "mesh/forest.h"
#include "mesh/numbering.h"

namespace residua {
namespace {

using namespace mesh;

constexpr int kMostLeaves = 1 << 28;

bool are_types(Span<const std::uint8_t> types) {
  std::uint8_t most = 0;
  for (const std::uint8_t type : types) most = std::max(most, type);
  return most < 3;
}

Tree read_tree(const Arguments& from) {
  const Tree tree{from.integer("dimension", 1, 3), from.array<const std::uint16_t>("cuts"),
                  from.array<const std::uint8_t>("macroTypes")};
  require(tree.cuts.size >= 2 && tree.leaf_count() <= kMostLeaves && tree.cuts[tree.leaf_count()] == 0,
          "the cuts make no tree");
  require(are_types(tree.macro_types), "an element type is out of range");
  return tree;
}

Leaves read_leaves(const Arguments& from) {
  const Leaves leaves{read_tree(from),
                      from.integer("worldDimension", 1, 3),
                      from.array<const Index>("cells"),
                      from.array<const Index>("neighbours"),
                      from.array<const Index>("parents"),
                      from.array<const std::uint8_t>("types"),
                      from.array<const double>("coordinates")};
  const std::size_t sides = leaves.leaf_count() * (leaves.dimension + 1), vertices = leaves.vertex_count();
  require(leaves.cells.size == sides && leaves.neighbours.size == sides && vertices <= kMostLeaves &&
              leaves.coordinates.size == vertices * leaves.world_dimension &&
              (leaves.dimension < 3 || leaves.types.size == leaves.leaf_count()),
          "the arrays of the leaves disagree in length");
  require(in_range(leaves.cells, 0, static_cast<int>(vertices)), "a vertex is out of range");
  require(in_range(leaves.parents, -1, static_cast<int>(vertices)), "a parent is out of range");
  require(in_range(leaves.neighbours, -1, static_cast<int>(sides)), "a neighbour is out of range");
  require(are_types(leaves.types), "an element type is out of range");
  return leaves;
}

// Calls refine(leaves, out), and returns the arrays of `out`, or the reason why there are none.
template <class Refine>
Napi::Value refined(const Napi::CallbackInfo& info, Refine refine) {
  const Arguments from = Arguments(info[0]).object("leaves");
  const Leaves leaves = read_leaves(from);
  const auto macro_vertices = from.array<const Index>("macroVertices");
  require(in_range(macro_vertices, -1, static_cast<int>(leaves.vertex_count())), "a vertex is out of range");
  auto result = Napi::Object::New(info.Env());
  NewLeaves out;
  out.macro_vertices = new_array<Index>(result, "macroVertices", macro_vertices.size);
  std::copy(macro_vertices.begin(), macro_vertices.end(), out.macro_vertices.data);
  out.make_leaves = [&](std::size_t count) {
    out.cells = new_array<Index>(result, "cells", count * (leaves.dimension + 1));
    out.neighbours = new_array<Index>(result, "neighbours", out.cells.size);
    out.cuts = new_array<std::uint16_t>(result, "cuts", count + 1);
    out.types = new_array<std::uint8_t>(result, "types", leaves.dimension == 3 ? count : 0);
  };
  out.make_vertices = [&](std::size_t count) {
    out.coordinates = new_array<double>(result, "coordinates", count * leaves.world_dimension);
    out.parents = new_array<Index>(result, "parents", 2 * count);
  };
  const Outcome outcome = refine(leaves, out);
  if (outcome == Outcome::kDone) return result;
  return Napi::String::New(info.Env(), outcome == Outcome::kTooManyLeaves ? "too many leaves" : "bad labelling");
}

Napi::Value halve_call(const Napi::CallbackInfo& info) {
  return refined(info, [](const Leaves& leaves, NewLeaves& out) {
    halve_every_edge(leaves, out);
    return Outcome::kDone;
  });
}

Napi::Value bisect_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  Bisection task{from.array<const Index>("glued"), from.array<const std::int8_t>("marks")};
  task.limit = from.integer("limit", 0, kMostLeaves);
  task.expected = std::min<std::size_t>(task.limit, from.integer("expected"));
  return refined(info, [&](const Leaves& leaves, NewLeaves& out) {
    require(task.marks.size == leaves.leaf_count(), "there must be one mark per leaf");
    require(task.glued.size % (2 * leaves.dimension) == 0, "glued walls must come in pairs");
    return bisect(leaves, task, out);
  });
}

Napi::Value sides_within_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  const std::vector<Index> found =
      sides_within(read_tree(from.object("tree")), from.array<const Index>("starts"), from.array<const Index>("sides"));
  auto result = Napi::Object::New(info.Env());
  std::copy(found.begin(), found.end(), new_array<Index>(result, "sides", found.size()).data);
  return result.Get("sides");
}

NodalValues read_nodal(const Arguments& from, int components) {
  const NodalValues nodal{read_tree(from.object("tree")), from.integer("size", 1, 1 << 13),
                          from.array<const Index>("cellNodes"), from.array<double>("values")};
  require(nodal.cell_nodes.size == nodal.tree.leaf_count() * nodal.size, "there must be nodes for each leaf");
  const auto nodes = static_cast<int>(std::min<std::size_t>(nodal.values.size / components, 1 << 30));
  require(in_range(nodal.cell_nodes, 0, nodes), "a node is out of range");
  return nodal;
}

LocalMap read_map(const Arguments& from, std::size_t rows, int columns) {
  const LocalMap map{from.array<const Index>("starts"), from.array<const Index>("columns"),
                     from.array<const double>("weights")};
  require(map.starts.size == rows + 1 && map.weights.size == map.columns.size && map.columns.size < 1 << 30 &&
              in_range(map.starts, 0, static_cast<int>(map.columns.size) + 1) && in_range(map.columns, 0, columns),
          "a map does not fit the elements");
  return map;
}

Napi::Value carry_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  Carriage task;
  task.components = from.integer("components", 1, 1024);
  task.from = read_nodal(from.object("from"), task.components);
  task.to = read_nodal(from.object("to"), task.components);
  const int size = task.from.size;
  for (const Arguments& map : from.list("maps")) {
    task.maps.push_back(read_map(map, size, task.maps.size() % 4 == 2 ? 2 * size : size));
  }
  require(task.maps.size() == (task.from.tree.dimension == 3 ? 12u : 4u), "there must be four maps per type");
  if (from.has("conversion")) task.conversion = read_map(from.object("conversion"), task.to.size, size);
  require(from.has("conversion") || task.to.size == size, "different elements need a conversion");
  carry(task);
  return info.Env().Undefined();
}

Napi::Value number_nodes_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  EdgeNumbering task;
  task.vertices = from.array<const Index>("vertices");
  task.edges = from.array<const Index>("edges");
  task.vertex_count = from.integer("vertexCount", 0, 1 << 28);
  task.width = from.integer("width", 1, 8);
  task.size = from.integer("size", 1, 4096);
  task.per_edge = from.integer("perEdge", 0, 64);
  auto result = Napi::Object::New(info.Env());
  task.nodes = new_array<Index>(result, "nodes", task.vertices.size / task.width * task.size);
  result.Set("nodeCount", number_nodes(task));
  return result;
}

}  // namespace

void export_mesh(Napi::Object exports) {
  export_function(exports, "halveEveryEdge", halve_call);
  export_function(exports, "bisect", bisect_call);
  export_function(exports, "sidesWithin", sides_within_call);
  export_function(exports, "carry", carry_call);
  export_function(exports, "numberNodes", number_nodes_call);
}

}  // namespace residua
