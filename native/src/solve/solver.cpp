// Runs a method until the true residual r = b - A x meets the tolerance, or is as small as rounding allows:
//
//   |r| <= max(tolerance, relative_tolerance |b|)  and  sqrt(r . Mr) <= error_tolerance,
//   or  |r| <= eps norm(|A| |x| + |b|), with the sizes taken entry by entry.
//
// If M is close to A^-1, then sqrt(r . Mr) is close to the energy norm of the error. The last bound is the error that
// is made in computing r at all (Higham, Accuracy and Stability of Numerical Algorithms, 2002, chapter 12).
#include "solve/solver.h"

#include <limits>

#include "solve/krylov/methods.h"

namespace residua::solve {
namespace {

// Sets r = scale b - A x and returns its norm. A symmetric matrix cannot reach the constants of its null space, so what
// rounding has left of them in b does not count.
double find_residual(const Setup& setup, const Task& task, double scale, const Vector& x, Vector& r) {
  const ReducedMatrix& matrix = setup.matrix;
  const double square = sum_pieces(matrix.rows, kRowPiece, [&](std::size_t begin, std::size_t end) {
    matrix.multiply_rows(begin, end, x.data(), r.data());
    for (std::size_t row = begin; row < end; ++row) r[row] = scale * task.rhs[row] - r[row];
    matrix.clear_fixed(begin, end, r.data());
    return dot_range(r.data(), r.data(), begin, end);
  });
  if (!matrix.symmetric || setup.null_space.components == 0) return std::sqrt(square);
  remove_constants(setup.null_space, r.data(), matrix.rows);
  return norm(r);
}

// The size of the rounding errors in the residual, epsilon | |A| |x| + |b| |, from every `stride`th row.
double find_noise(const Setup& setup, const Task& task, double scale, const Vector& x, std::size_t stride) {
  const ReducedMatrix& matrix = setup.matrix;
  const double square = sum_pieces(matrix.rows, kRowPiece * stride, [&](std::size_t begin, std::size_t end) {
    double total = 0;
    for (std::size_t row = begin; row < end; row += stride) {
      if (matrix.fixed[row]) continue;
      double size = std::abs(scale * task.rhs[row]);
      for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
        size += std::abs(matrix.values[k] * x[matrix.columns[k]]);
      total += size * size;
    }
    return total;
  });
  return std::numeric_limits<double>::epsilon() * std::sqrt(square * static_cast<double>(stride));
}

// One step of iterative refinement, x += M r. It is all that the direct method does, and it is the nested start too.
void correct_once(Iteration& iteration, Vector& x, Vector& r) {
  Vector change(r.size());
  iteration.precondition.start(r.data(), change.data());
  add(1, change, x);
  iteration.history.push_back(0);  // the true residual takes this place
}

Inverse make_inverse(const Setup& setup, double* guess) {
  const ReducedMatrix& matrix = setup.matrix;
  Inverse inverse;
  if (setup.algorithm.method == Method::kDirect) {
    inverse = make_direct(matrix, setup.null_space);
  } else if (setup.is_saddle_point()) {
    inverse = make_saddle_point(setup);
  } else {
    inverse = make_preconditioner(matrix, setup.grid, setup.null_space.components > 0, setup.algorithm, guess);
  }
  return without_constants(std::move(inverse), setup.null_space, matrix.rows, matrix.symmetric);
}

// Whether nested iteration should replace the first guess, as it does one that is 0 at every free unknown. Solving on
// the coarsest level and interpolating upwards gives a start whose error is about that of the discretisation.
bool wants_nested_start(const Setup& setup, const Task& task) {
  const Algorithm& algorithm = setup.algorithm;
  if (algorithm.method != Method::kCg || algorithm.preconditioner != PreconditionerKind::kMultigrid) return false;
  if (setup.is_saddle_point() || setup.grid.vertex_parents.empty() || algorithm.max_iterations == 0) return false;
  for (int row = 0; row < setup.matrix.rows; ++row) {
    if (task.x[row] != 0 && !setup.matrix.fixed[row]) return false;
  }
  return true;
}

// Whether a system could hide a soft mode that its load hardly excites, which is worth one more preconditioner cycle.
bool may_hide_modes(const Setup& setup, double contrast) {
  if (setup.algorithm.preconditioner == PreconditionerKind::kNone && setup.algorithm.method != Method::kDirect)
    return false;
  if (setup.null_space.components > 1) return false;
  return setup.grid.components > 1 || setup.algorithm.method == Method::kDirect || contrast > 1e5;
}

// The vectors, the task's tolerances and the outcome are all scaled by `measures`. On convergence r is x's residual.
Status iterate(const Setup& setup, const Task& task, const Measures& measures, Vector& x, Vector& r, Inverse& inverse,
               Outcome& outcome) {
  constexpr void (*kMethods[])(Iteration&, Vector&, Vector&) = {
      conjugate_gradients, bicgstab, gmres, orthodir, orthores, tfqmr, symmlq, minres, correct_once};
  const Algorithm& algorithm = setup.algorithm;
  const double scale = measures.scale;
  const bool direct = algorithm.method == Method::kDirect;
  std::vector<double>& history = outcome.history;
  const double wanted = std::max(task.tolerance, task.relative_tolerance * outcome.rhs_norm);
  history.push_back(outcome.rhs_norm);
  if (!std::isfinite(outcome.rhs_norm)) return Status::kNotFinite;

  const bool nested = outcome.rhs_norm > wanted && wants_nested_start(setup, task);
  if (nested && !inverse) inverse = make_inverse(setup, x.data());
  r = Vector(x.size());
  double residual = history.back() = find_residual(setup, task, scale, x, r);
  if (!std::isfinite(residual)) return Status::kNotFinite;
  if (residual == 0) return Status::kConverged;
  if (!inverse) inverse = make_inverse(setup, nullptr);
  Iteration iteration{setup.matrix, *inverse, algorithm, history, wanted, task.error_tolerance};
  if (nested) {
    correct_once(iteration, x, r);
    residual = history.back() = find_residual(setup, task, scale, x, r);
  }
  // The estimate of the energy error needs Mr. CG leaves a recent ratio behind, which serves unless a bound rests on
  // it.
  const auto is_accurate = [&] {
    if (residual > 0 && (iteration.energy_ratio == 0 || std::isfinite(task.error_tolerance))) {
      Vector z(r.size());
      (*inverse)(r, z);
      iteration.measure_energy(dot(r, z));
    }
    outcome.error_estimate = iteration.energy_ratio * residual;
    return outcome.error_estimate <= task.error_tolerance;
  };
  // Each round judges the true residual, and runs the method again from there if need be. A setback is a run that has
  // not halved it though its recurrence claimed success, or that has gained nothing at all. After one, a residual
  // within a hundred times the noise counts as rounding. After three, the method is given up.
  for (int runs = 0, setbacks = 0;; ++runs) {
    if (residual <= wanted && is_accurate()) return Status::kConverged;
    // A sample of the rows is enough while the residual is far above the noise.
    double noise = find_noise(setup, task, scale, x, 61);
    if (runs > 0 || residual < 100 * noise) noise = find_noise(setup, task, scale, x, 1);
    if (residual <= (setbacks > 0 ? 100 : 1) * noise) {
      if (residual <= wanted) return Status::kConverged;
      // Rounding errors that rival the data mean that x has grown without bound. On a curve they grow like n^2 anyway.
      const double share = setup.grid.dimension == 1 ? 0.1 : 1e-3;
      if (residual > share * std::max({outcome.rhs_norm, measures.largest_datum, history.front()}))
        return Status::kSingular;
      is_accurate();
      return Status::kConverged;
    }
    if (iteration.exhausted()) return Status::kIterations;
    if (setbacks >= 3 || iteration.too_slow()) return direct ? Status::kSingular : Status::kStagnation;

    // Recurrences drift from the true residual, so no run is trusted for more than ten digits.
    iteration.reachable = std::max(0.5 * noise, 1e-10 * residual);
    const std::size_t steps_before = history.size();
    kMethods[static_cast<int>(algorithm.method)](iteration, x, r);
    if (history.size() == steps_before) return Status::kBreakdown;
    const bool claimed = history.back() <= iteration.target();
    const double before = residual;
    residual = history.back() = find_residual(setup, task, scale, x, r);
    if (!std::isfinite(residual)) return direct ? Status::kSingular : Status::kBreakdown;
    setbacks = residual > (claimed ? 0.5 : 0.9999) * before ? setbacks + 1 : 0;
  }
}

}  // namespace

Outcome Solver::solve(const Setup& setup, const Task& given) {
  const Measures measures(setup, given, diagonal_);
  const double scale = measures.scale;
  Task task = given;
  task.tolerance *= scale;
  task.error_tolerance *= scale;
  Outcome outcome;
  outcome.rhs_norm = measures.rhs_norm;
  Vector x(task.x.size), r;
  // With no load the solution is 0, which no relative tolerance would ever let an iteration reach.
  const double free_scale = measures.unloaded ? 0 : scale;
  each(x.size(), [&](std::size_t i) { x[i] = (setup.matrix.fixed[i] ? scale : free_scale) * task.x[i]; });
  try {
    outcome.status = iterate(setup, task, measures, x, r, inverse_, outcome);
  } catch (const Failure& failure) {
    outcome.status = failure.status;
  }
  if (outcome.status == Status::kConverged) {
    measures.judge(x, r, outcome);
    // Only a guess without any residual is accepted before there is an inverse.
    if (outcome.history.front() > 0 && may_hide_modes(setup, contrast())) {
      if (!sensitivity_) sensitivity_ = diagonal_.sensitivity(*inverse_);
      outcome.rounding = std::max(outcome.rounding, *sensitivity_);
    }
    each(x.size(), [&, back = 1 / scale](std::size_t i) {
      if (!setup.matrix.fixed[i]) task.x[i] = back * x[i];
    });
  }
  outcome.rhs_norm /= scale;
  outcome.error_estimate /= scale;
  for (double& residual : outcome.history) residual /= scale;
  return outcome;
}

}  // namespace residua::solve
