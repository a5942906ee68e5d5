// The coarse spaces that the mesh gives. They are nested, so the prolongation is plain interpolation:
//
//   from degree 1 to degree p:   u(node) = sum over the corners c of its cell of phi_c(node) u(c);
//   across a bisection:          u(midpoint) = (u(a) + u(b)) / 2 for the edge from a to b.
//
// A level undoes every bisection on which no other builds, wherever it lies and whenever it was made. The levels of a
// graded mesh thus shrink geometrically, which those of its history would not. For the idea, see Chen and Zhang,
// A coarsening algorithm on adaptive grids by newest vertex bisection and its applications, 2010.
#include "solve/algebra/row_builder.h"
#include "solve/multigrid/coarsening/coarsener.h"

namespace residua::solve {
namespace {

// Numbers the marked nodes in order, with -1 for the others, and lists them.
Array<int> number_marked(const Flags& marked, Array<int>& kept) {
  Array<int> numbers(marked.size());
  kept.resize(marked.size() + 1);
  int count = 0;
  for (std::size_t node = 0; node < marked.size(); ++node) {
    numbers[node] = marked[node] ? count : -1;
    kept[count] = static_cast<int>(node);
    count += marked[node];
  }
  kept.resize(count);
  return numbers;
}

// A step with no prolongation yet.
Coarsening keeping(const ReducedMatrix& matrix, int components, Array<int> kept) {
  Coarsening step{{}, Flags(kept.size() * components), std::move(kept)};
  each(step.kept.size(), [&](std::size_t node) {
    for (int c = 0; c < components; ++c) {
      step.coarse_fixed[node * components + c] = matrix.fixed[step.kept[node] * components + c];
    }
  });
  return step;
}

// A row's node and component.
std::pair<unsigned, unsigned> split(std::size_t row, unsigned components) {
  if (components == 1) return {row, 0};
  return {static_cast<unsigned>(row) / components, static_cast<unsigned>(row) % components};
}

// How one local node of a block's cells is interpolated from their corners.
struct Stencil {
  const GridBlock* block;
  int count;
  int corners[8];
  float weights[8];
};

}  // namespace

// The grid tells parents and coordinates by vertex, and the levels need them by node. The first nodes of a cell are its
// corners, which gives each vertex its node.
Coarsener::Coarsener(const Grid& grid, int unknowns)
    : grid_(grid),
      count_(unknowns / grid.components),
      components_(grid.components),
      high_degree_(grid.degree > 1 && !grid.blocks.empty()),
      parents_(grid.vertex_parents.empty() ? nullptr : grid.vertex_parents.data) {
  if (!grid.coordinates.empty()) {
    vertices_.assign(count_, 0);
    if (grid.blocks.empty()) std::iota(vertices_.begin(), vertices_.end(), 0);
  }
  if (grid.blocks.empty()) return;
  Array<int>& node_of = vertex_nodes_ = filled(grid.vertex_count, -1);
  for (const GridBlock& block : grid.blocks) {
    for (std::size_t at = 0, first = 0; at < block.vertices.size; at += block.corners, first += block.size) {
      for (int i = 0; i < block.corners; ++i) node_of[block.vertices[at + i]] = block.nodes[first + i];
    }
  }
  if (parents_ != nullptr) own_parents_ = filled(std::size_t{2} * count_, -1);
  for (int vertex = 0; vertex < grid.vertex_count; ++vertex) {
    const int node = node_of[vertex];
    if (node < 0) continue;
    if (!vertices_.empty()) vertices_[node] = vertex;
    if (parents_ == nullptr) continue;
    const int a = parents_[2 * vertex], b = parents_[2 * vertex + 1];
    if (a < 0 || b < 0 || node_of[a] < 0 || node_of[b] < 0) continue;
    own_parents_[2 * node] = node_of[a];
    own_parents_[2 * node + 1] = node_of[b];
  }
  if (parents_ != nullptr) parents_ = own_parents_.data();
}

std::optional<Coarsening> Coarsener::coarsen_mesh(const ReducedMatrix& matrix, double least_share) {
  if (std::exchange(high_degree_, false)) return lower_degree(matrix);
  return parents_ == nullptr ? std::nullopt : undo_bisections(matrix, least_share);
}

std::optional<Coarsening> Coarsener::lower_degree(const ReducedMatrix& matrix) {
  std::vector<Stencil> stencils(1, Stencil{});
  for (const GridBlock& block : grid_.blocks) {
    for (int local = 0; local < block.size; ++local) {
      Stencil& stencil = stencils.emplace_back(Stencil{&block, 0, {}, {}});
      for (int i = 0; i < block.corners; ++i) {
        stencil.corners[stencil.count] = i;
        stencil.weights[stencil.count] = static_cast<float>(block.weights[local * block.corners + i]);
        stencil.count += stencil.weights[stencil.count] != 0;
      }
    }
  }
  // For each node, where the nodes of one of its cells start. Stencil 0 is for a node in no cell.
  struct Place {
    int first, stencil;
  };
  Array<Place> places = filled(count_, Place{0, 0});
  Array<int> numbers = filled(count_, -1), kept;
  parallel_tasks(2, [&](std::size_t task, int) {
    if (task == 0) {
      Place* const out = places.data();
      int stencil = 1;
      for (const GridBlock& block : grid_.blocks) {
        const int* const nodes = block.nodes.data;
        const int size = block.size;
        for (int first = 0, end = static_cast<int>(block.nodes.size); first < end; first += size) {
          for (int i = 0; i < size; ++i) out[nodes[first + i]] = {first, stencil + i};
        }
        stencil += size;
      }
      return;
    }
    // In the order of the vertices, which is that of the grid's own matrix of degree 1.
    kept.reserve(vertex_nodes_.size());
    for (const int node : vertex_nodes_) {
      if (node < 0 || numbers[node] >= 0) continue;
      numbers[node] = static_cast<int>(kept.size());
      kept.push_back(node);
    }
    keep(kept, numbers);
  });
  Coarsening step = keeping(matrix, components_, std::move(kept));
  const int coarse = count_ * components_;
  if (count_ == grid_.vertex_count && grid_.linear.rows == coarse) step.known = &grid_.linear;
  const auto length = [&, components = components_](std::size_t row) {
    return matrix.fixed[row] ? 0 : stencils[places[split(row, components).first].stencil].count;
  };
  step.prolongation = build_counted(
      matrix.rows, coarse, length, [&, components = components_](std::size_t row, int* columns, float* values) {
        const auto [node, component] = split(row, components);
        const Stencil& stencil = stencils[places[node].stencil];
        const int* const corners = &stencil.block->nodes[places[node].first];
        for (int i = 0, count = stencil.count; i < count; ++i) {
          const int number = numbers[corners[stencil.corners[i]]];  // missing only if a vertex has two nodes
          columns[i] = std::max(number, 0) * components + component;
          values[i] = stencil.weights[i];
        }
      });
  return step;
}

std::optional<Coarsening> Coarsener::undo_bisections(const ReducedMatrix& matrix, double least_share) {
  const int* const parents = parents_;
  // A node stays if it has no parents, or if it is the parent of another.
  Flags stays = filled<std::uint8_t>(count_, 0);
  std::uint8_t* const marks = stays.data();
  for (int node = 0, count = count_; node < count; ++node) {
    const int a = parents[2 * node], b = parents[2 * node + 1];
    if (a < 0 || b < 0)
      marks[node] = 1;
    else
      marks[a] = marks[b] = 1;
  }
  Array<int> kept;
  const Array<int> numbers = number_marked(stays, kept);
  const int removed = count_ - static_cast<int>(kept.size());
  if (removed == 0 || removed < least_share * count_) return std::nullopt;
  Coarsening step = keeping(matrix, components_, std::move(kept));
  const int coarse = static_cast<int>(step.coarse_fixed.size());
  step.ends.resize(matrix.rows);
  Ends* const ends = step.ends.data();
  const auto length = [&, components = components_](std::size_t row) {
    const auto [node, component] = split(row, components);
    const int own[] = {static_cast<int>(node), static_cast<int>(node)};
    const int* const choice[] = {parents + 2 * node, own};
    // A node that stays is taken as the midpoint of itself and itself, so that all rows have one form.
    const auto end = [&, from = choice[marks[node]], c = static_cast<int>(component)](int i) {
      return matrix.fixed[row] ? coarse : numbers[from[i]] * components + c;
    };
    ends[row] = {end(0), end(1)};
    return matrix.fixed[row] ? 0 : 1 + (ends[row].first != ends[row].second);
  };
  step.prolongation = build_counted(matrix.rows, coarse, length, [ends](std::size_t row, int* columns, float* values) {
    const bool two = ends[row].first != ends[row].second;
    columns[0] = ends[row].first;
    columns[two] = ends[row].second;
    values[0] = values[two] = two ? 0.5f : 1.0f;
  });
  keep(step.kept, numbers);
  return step;
}

// The parents of a node that stays have stayed too, so they only need their new numbers.
void Coarsener::keep(const Array<int>& kept, const Array<int>& numbers) {
  count_ = static_cast<int>(kept.size());
  if (!vertices_.empty()) {
    const Array<int> before = vertices_;
    for (int node = 0; node < count_; ++node) vertices_[node] = before[kept[node]];
  }
  if (parents_ == nullptr) return;
  Array<int> parents(2 * kept.size());
  each(parents.size(), [&](std::size_t i) {
    const int parent = parents_[2 * kept[i / 2] + i % 2];
    parents[i] = parent < 0 ? -1 : numbers[parent];
  });
  own_parents_ = std::move(parents);
  parents_ = own_parents_.data();
}

}  // namespace residua::solve
