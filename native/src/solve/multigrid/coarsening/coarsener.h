// The levels below a matrix: degree 1, then ever fewer bisections, then aggregates.
#pragma once

#include <optional>

#include "solve/task.h"

namespace residua::solve {

struct Ends {
  int first, second;
};

// The way from one level to the next coarser.
struct Coarsening {
  // Fixed unknowns have empty rows, but they do appear as columns.
  Transfer prolongation;
  Flags coarse_fixed;
  // Per coarse node, the fine node at its place. Empty for aggregates.
  Array<int> kept;
  // The coarse matrix, if the grid has it already.
  const MatrixView* known = nullptr;
  // Where bisections are undone: per fine unknown, the two coarse ones whose mean it is. They are the same for one that
  // stays, and the number of coarse unknowns for one that is fixed.
  Array<Ends> ends = {};
};

// R A P, without the entries of fixed coarse unknowns.
Matrix galerkin_product(const Transfer& restriction, const MatrixView& matrix, const Coarsening& step);

// The nodes of the current level. Each step moves on to the coarser level.
class Coarsener {
 public:
  Coarsener(const Grid& grid, int unknowns);

  int components() const { return components_; }

  // Drops the nodes of higher degree, or else undoes every bisection on which no other builds, all over the mesh at
  // once. Declines if that removes less than `least_share` of the nodes.
  std::optional<Coarsening> coarsen_mesh(const ReducedMatrix& matrix, double least_share);

  // Smoothed aggregation. Declines if no unknowns are strongly coupled.
  std::optional<Coarsening> aggregate(const ReducedMatrix& matrix);

 private:
  std::optional<Coarsening> lower_degree(const ReducedMatrix& matrix);
  std::optional<Coarsening> undo_bisections(const ReducedMatrix& matrix, double least_share);
  // Moves to the nodes with a number, given that `kept` lists them.
  void keep(const Array<int>& kept, const Array<int>& numbers);
  void find_modes();

  const Grid& grid_;
  int count_;
  int components_;
  bool high_degree_;
  Array<int> vertex_nodes_;  // per vertex, its node on the finest level, or -1
  Array<int> vertices_;      // per node, its vertex; kept only if the grid has coordinates
  const int* parents_;       // two nodes per node, or -1; null once there is no bisection to undo
  Array<int> own_parents_;
  int mode_count_ = 0;      // functions of little energy, which aggregates must represent
  Vector modes_;            // `mode_count_` values per unknown
  double strength_ = 0.08;  // couplings below this share of the diagonal are weak
};

}  // namespace residua::solve
