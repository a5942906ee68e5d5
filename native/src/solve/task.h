// What the solvers are given and what they return. core/kernels/solve-task.ts describes the fields.
#pragma once

#include <vector>

#include "base/span.h"
#include "solve/algebra/matrix.h"

namespace residua::solve {

enum class Method { kCg, kBicgstab, kGmres, kOdir, kOres, kTfqmr, kSymmlq, kMinres, kDirect };
enum class PreconditionerKind { kNone, kDiagonal, kHb, kBpx, kSsor, kIlu, kMultigrid };
enum class Status {
  kConverged,
  kIterations,
  kStagnation,
  kBreakdown,
  kIndefinite,
  kSingular,
  kNotFinite,
  kZeroDiagonal,
  kTooLarge
};

// Ends a solve, whose outcome then has this status.
struct Failure {
  Status status;
};

struct GridBlock {
  int size = 0;
  int corners = 0;
  Span<const int> nodes;
  Span<const int> vertices;
  Span<const double> weights;
};

struct Grid {
  int components = 1;
  int degree = 1;
  int dimension = 0;
  int vertex_count = 0;
  std::vector<GridBlock> blocks;
  Span<const int> vertex_parents;
  Span<const double> coordinates;
  MatrixView linear;  // no rows when absent
};

struct Algorithm {
  Method method = Method::kCg;
  PreconditionerKind preconditioner = PreconditionerKind::kMultigrid;
  int max_iterations = 0;
  int patience = 0;
  int restart = 0;
  double ssor_omega = 1;
  int ssor_iterations = 1;
  int ilu_level = 0;
  bool indefinite = false;
};

struct Pressure {
  MatrixView schur;
  MatrixView laplacian;  // no rows when absent
  Grid grid;
};

// The unknowns from `first` on, as `components` interleaved functions whose constants the matrix maps to zero.
struct NullSpace {
  int first = 0;
  int components = 0;
};

// What stays the same from one solve to the next.
struct Setup {
  ReducedMatrix matrix;
  Grid grid;
  NullSpace null_space;
  Pressure pressure;  // its matrices have no rows when the system is no saddle point
  Algorithm algorithm;

  bool is_saddle_point() const { return pressure.schur.rows > 0; }
};

// One solve.
struct Task {
  Span<const double> rhs;
  Span<double> x;
  double tolerance = 0;
  double relative_tolerance = 0;
  double error_tolerance = 0;
};

struct Outcome {
  Status status = Status::kConverged;
  double rhs_norm = 0;
  double error_estimate = 0;
  double energy = 0;
  double rounding = 0;
  double even_residual = 0;
  std::vector<double> history;
};

}  // namespace residua::solve
