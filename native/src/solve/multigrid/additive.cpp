// Additive multilevel preconditioners, M = sum over the levels l of P_l W_l P_l^T, where P_l interpolates from level l
// to the finest, and W_l is the inverse diagonal of that level's matrix at some nodes and 0 at the others.
//
// The hierarchical basis (Yserentant, 1986) takes each node on the level where it appears. BPX (Bramble, Pasciak and
// Xu, 1990) takes it also on each level where its basis function changes. Its condition number stays bounded as the
// mesh is refined, where that of the hierarchical basis grows like log^2(1/h) in 2D and faster in 3D.
#include <deque>

#include "solve/multigrid/multigrid.h"

namespace residua::solve {
namespace {

// y += T x, or y = T x.
void transfer(const Transfer& matrix, const double* x, double* y, bool add) {
  each(matrix.rows, [&](std::size_t row) {
    double sum = add ? y[row] : 0;
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) sum += matrix.values[k] * x[matrix.columns[k]];
    y[row] = sum;
  });
}

class Additive : public Preconditioner {
 public:
  Additive(ReducedMatrix matrix, const Grid& grid, bool singular, bool hierarchical) {
    Coarsener coarsener(grid, matrix.rows);
    Matrix storage;
    const int components = grid.components;
    // Small levels cost nothing, so they are followed to the macro mesh however little they shrink.
    while (auto step = coarsener.coarsen_mesh(matrix, matrix.rows < 500 ? 0 : kLeastShare)) {
      Stage& stage = stages_.emplace_back();
      stage.weights = inverse_diagonal(matrix);
      stage.restriction = transpose(step->prolongation);
      Matrix product = galerkin_product(stage.restriction, matrix, *step);
      stage.prolongation = std::move(step->prolongation);
      stage.coarse_fixed = std::move(step->coarse_fixed);
      const int size = stage.restriction.rows;
      for (int i = 0; i < size; ++i) {
        // A row of the restriction lists the fine basis functions that make up a coarse one.
        const bool changes = stage.restriction.starts[i + 1] - stage.restriction.starts[i] > 1;
        if (hierarchical || !changes) stage.weights[step->kept[i / components] * components + i % components] = 0;
      }
      stage.r.resize(size);
      stage.z.resize(size);
      storage = std::move(product);
      matrix = {view(storage), stage.coarse_fixed.data(), matrix.symmetric};
    }
    bottom_ = make_multigrid(matrix, coarsener, grid, singular, false, nullptr);
  }

  void apply(const double* r, double* z) override { apply_from(0, r, z); }

 private:
  struct Stage {
    Vector weights, r, z;
    Transfer prolongation, restriction;
    Flags coarse_fixed;
  };

  void apply_from(std::size_t depth, const double* r, double* z) {
    if (depth == stages_.size()) return bottom_->apply(r, z);
    Stage& stage = stages_[depth];
    transfer(stage.restriction, r, stage.r.data(), false);
    each(stage.r.size(), [&](std::size_t i) { stage.r[i] = stage.coarse_fixed[i] ? 0 : stage.r[i]; });
    apply_from(depth + 1, stage.r.data(), stage.z.data());
    each(stage.weights.size(), [=, weights = stage.weights.data()](std::size_t i) { z[i] = weights[i] * r[i]; });
    transfer(stage.prolongation, stage.z.data(), z, true);
  }

  std::deque<Stage> stages_;
  Inverse bottom_;
};

}  // namespace

Inverse make_additive(const ReducedMatrix& matrix, const Grid& grid, bool singular, bool hierarchical) {
  return std::make_unique<Additive>(matrix, grid, singular, hierarchical);
}

}  // namespace residua::solve
