// Krylov methods seek the correction to x in span{Mr, (MA) Mr, (MA)^2 Mr, ...}, where M is the preconditioner (Saad,
// Iterative Methods for Sparse Linear Systems, 2003, chapters 6, 7 and 9).
//
// Each improves x, whose residual is r, until `Iteration::done` says so or it can go no further. It may overwrite r.
// The caller checks the true residual and starts the method again if need be.
#pragma once

#include "solve/precondition/preconditioner.h"

namespace residua::solve {

// What a method works with, and the rule by which it stops.
struct Iteration {
  const ReducedMatrix& matrix;
  Preconditioner& precondition;
  const Algorithm& algorithm;
  std::vector<double>& history;
  // The residual that the tolerances ask for, and the bound on sqrt(r . Mr).
  double wanted = 0;
  double error_tolerance = 0;
  // The least residual that this run of the method can reach.
  double reachable = 0;
  // sqrt(r . Mr) / |r| when last measured, or 0.
  double energy_ratio = 0;

  // The residual at which to stop. The bound on the energy error becomes one on the residual through their last known
  // ratio, with a margin because that ratio drifts.
  double target() const {
    const double for_energy = energy_ratio > 0 ? 0.7 * error_tolerance / energy_ratio : wanted;
    return std::max(std::min(wanted, for_energy), reachable);
  }

  bool exhausted() const { return history.size() > static_cast<std::size_t>(algorithm.max_iterations); }

  // Whether at its rate so far the method would need more iterations than there is patience for: after a share s of
  // them, the residual should have gained that share of the digits wanted. The first fifth is too erratic to judge by.
  bool too_slow() const {
    const double share = static_cast<double>(history.size() - 1) / std::max(1, algorithm.patience);
    if (algorithm.patience == 0 || share < 0.2) return false;
    return history.back() > history.front() * std::pow(std::max(wanted / history.front(), 1e-12), share);
  }

  // Records one iteration.
  bool done(double residual) {
    history.push_back(residual);
    return !(residual > target()) || exhausted() || too_slow() || residual > 1e12 * history.front();
  }

  // Records r . Mr for the latest residual.
  void measure_energy(double product) { energy_ratio = std::sqrt(std::abs(product)) / history.back(); }
};

inline bool usable(double divisor) { return divisor != 0 && std::isfinite(divisor); }

void conjugate_gradients(Iteration& iteration, Vector& x, Vector& r);
void minres(Iteration& iteration, Vector& x, Vector& r);
void symmlq(Iteration& iteration, Vector& x, Vector& r);

void gmres(Iteration& iteration, Vector& x, Vector& r);
void bicgstab(Iteration& iteration, Vector& x, Vector& r);
void tfqmr(Iteration& iteration, Vector& x, Vector& r);
void orthodir(Iteration& iteration, Vector& x, Vector& r);
void orthores(Iteration& iteration, Vector& x, Vector& r);

}  // namespace residua::solve
