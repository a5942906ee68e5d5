// Runs a method until the true residual meets the tolerance or is as small as rounding allows.
#include "solve/task.h"

#include <limits>

#include "solve/krylov.h"

namespace residua::solve {
namespace {

struct Residual {
  double norm;
  // The size of the rounding errors in computing it: epsilon | |A| |x| + |b| |.
  double noise;
};

Residual find_residual(const Task& task, const Vector& x, Vector& r) {
  const Operator& matrix = task.matrix;
  const double square = sum_pieces(matrix.rows, kRowPiece, [&](std::size_t begin, std::size_t end) {
    double total = 0;
    for (std::size_t row = begin; row < end; ++row) {
      double sum = 0, size = 0;
      if (!matrix.fixed[row]) {
        size = std::abs(sum = task.rhs[row]);
        for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
          const double term = matrix.values[k] * x[matrix.columns[k]];
          sum -= term;
          size += std::abs(term);
        }
      }
      r[row] = sum;
      total += size * size;
    }
    return total;
  });
  if (matrix.symmetric) remove_constants(task.kernel, r.data(), matrix.rows);
  return {norm(r), std::numeric_limits<double>::epsilon() * std::sqrt(square)};
}

// One step of iterative refinement.
void refine(Iteration& iteration, Vector& x, Vector& r) {
  Vector change(r.size());
  iteration.precondition.start(r.data(), change.data());
  add(1, change, x);
  iteration.history.push_back(0);  // the true residual takes this place
}

Inverse make_inverse(const Task& task, double* guess) {
  const Operator& matrix = task.matrix;
  Inverse inverse = task.settings.method == Method::kDirect ? make_direct(matrix, task.kernel)
                    : task.saddle.schur.rows > 0
                        ? make_saddle(task)
                        : make_preconditioner(matrix, task.grid, task.kernel.components > 0, task.settings, guess);
  return without_constants(std::move(inverse), task.kernel, matrix.rows, matrix.symmetric);
}

// Whether nested iteration should replace the first guess.
bool wants_nested_start(const Task& task) {
  const Settings& settings = task.settings;
  if (settings.method != Method::kCg || settings.preconditioner != Preconditioning::kMultigrid) return false;
  if (task.saddle.schur.rows > 0 || task.grid.vertex_parents.empty() || settings.max_iterations == 0) return false;
  for (int row = 0; row < task.matrix.rows; ++row) {
    if (task.x[row] != 0 && !task.matrix.fixed[row]) return false;
  }
  return true;
}

Status iterate(const Task& task, Vector& x, Outcome& outcome) {
  constexpr void (*kMethods[])(Iteration&, Vector&, Vector&) = {
      conjugate_gradients, bicgstab, gmres, orthodir, orthores, tfqmr, symmlq, minres, refine};
  const Settings& settings = task.settings;
  const bool direct = settings.method == Method::kDirect;
  std::vector<double>& history = outcome.history;
  Vector r(x.size());
  Residual residual = find_residual(task, x, r);
  history.push_back(residual.norm);
  if (!std::isfinite(residual.norm + outcome.rhs_norm)) return Status::kNotFinite;
  if (residual.norm == 0) return Status::kConverged;

  const double wanted = std::max(settings.tolerance, settings.relative_tolerance * outcome.rhs_norm);
  const bool nested = residual.norm > wanted && wants_nested_start(task);
  const Inverse inverse = make_inverse(task, nested ? x.data() : nullptr);
  Iteration iteration{task.matrix, *inverse, settings, history, wanted};
  if (nested) {
    find_residual(task, x, r);
    refine(iteration, x, r);
    history.back() = (residual = find_residual(task, x, r)).norm;
  }
  for (int setbacks = 0;;) {
    const bool rounded = residual.norm <= (setbacks > 0 ? 100 : 1) * residual.noise;
    if (residual.norm <= wanted || rounded) {
      // Rounding errors as large as the data mean that x has grown without bound.
      if (residual.norm > std::max(wanted, 1e-4 * std::max(outcome.rhs_norm, history.front())))
        return Status::kSingular;
      if (residual.norm > 0 && (iteration.energy_ratio == 0 || std::isfinite(settings.error_tolerance))) {
        Vector z(r.size());
        (*inverse)(r, z);
        iteration.measure_energy(dot(r, z));
      }
      outcome.error_estimate = iteration.energy_ratio * residual.norm;
      if (rounded || outcome.error_estimate <= settings.error_tolerance) return Status::kConverged;
    }
    if (iteration.exhausted()) return Status::kIterations;
    if (setbacks >= 3) return direct ? Status::kSingular : Status::kStagnation;

    // Recurrences drift from the true residual, so no run is trusted for more than ten digits.
    iteration.reachable = std::max(0.5 * residual.noise, 1e-10 * residual.norm);
    const std::size_t steps_before = history.size();
    kMethods[static_cast<int>(settings.method)](iteration, x, r);
    if (history.size() == steps_before) return Status::kBreakdown;
    const bool claimed = history.back() <= iteration.target();
    const double before = std::exchange(residual, find_residual(task, x, r)).norm;
    history.back() = residual.norm;
    if (!std::isfinite(residual.norm)) return direct ? Status::kSingular : Status::kBreakdown;
    setbacks = residual.norm > (claimed ? 0.5 : 0.9999) * before ? setbacks + 1 : 0;
  }
}

}  // namespace

Outcome run(const Task& task) {
  Outcome outcome;
  Vector x(task.x.size);
  outcome.rhs_norm = std::sqrt(sum_pieces(x.size(), kVectorPiece, [&](std::size_t begin, std::size_t end) {
    double sum = 0;
    for (std::size_t i = begin; i < end; ++i) {
      x[i] = task.x[i];
      const double value = task.matrix.fixed[i] ? x[i] : task.rhs[i];
      sum += value * value;
    }
    return sum;
  }));
  try {
    outcome.status = iterate(task, x, outcome);
  } catch (const Failure& failure) {
    outcome.status = failure.status;
  }
  if (outcome.status == Status::kConverged) each(x.size(), [&](std::size_t i) { task.x[i] = x[i]; });
  return outcome;
}

}  // namespace residua::solve
