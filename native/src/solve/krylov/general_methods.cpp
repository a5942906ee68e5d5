// Methods for any matrix. They precondition from the right, solving A M y = r for the correction M y, so that the
// residual they watch is the system's own (Saad, Iterative Methods for Sparse Linear Systems, 2003, chapter 9).
#include <deque>

#include "solve/krylov/methods.h"

namespace residua::solve {
namespace {

// With a symmetric matrix, a new vector is orthogonal to all but the last two by itself.
std::size_t window(const Iteration& iteration) { return iteration.matrix.symmetric ? 2 : iteration.algorithm.restart; }

}  // namespace

// One cycle of flexible GMRES (Saad, 1993). Arnoldi's process gives A Z = V H, where V is the orthonormal `basis`, Z =
// M V are the `directions` and H is a Hessenberg matrix. The correction Z y with the least residual solves min | |r|
// e_1 - H y |. Keeping Z makes this true even if M is not quite linear, as one in single precision is not.
void gmres(Iteration& iteration, Vector& x, Vector& r) {
  std::deque<Vector> basis, directions;
  std::vector<std::vector<double>> triangle;
  std::vector<double> cosines, sines, load{norm(r)};
  combine(1 / load[0], r, 0, basis.emplace_back(r.size()));
  for (int k = 0; k < iteration.algorithm.restart; ++k) {
    iteration.precondition(basis[k], directions.emplace_back(r.size()));
    Vector& next = basis.emplace_back(r.size());
    iteration.matrix.apply(directions[k], next);
    std::vector<double> column(k + 1);
    double length = 0;
    for (int j = 0; j <= k; ++j) {
      column[j] = dot(next, basis[j]);
      if (j < k)
        add(-column[j], basis[j], next);
      else
        length = add_and_measure(-column[j], basis[j], next);
    }
    // Givens rotations turn H into `triangle` column by column. Applied to |r| e_1, they leave the residual in the last
    // entry of `load`, so x need not be formed before the end.
    for (int j = 0; j < k; ++j) {
      const double upper = column[j], lower = column[j + 1];
      column[j] = cosines[j] * upper + sines[j] * lower;
      column[j + 1] = cosines[j] * lower - sines[j] * upper;
    }
    const double pivot = std::hypot(column[k], length);
    if (!usable(pivot)) break;
    cosines.push_back(column[k] / pivot);
    sines.push_back(length / pivot);
    column[k] = pivot;
    triangle.push_back(std::move(column));
    load.push_back(-sines[k] * load[k]);
    load[k] *= cosines[k];
    if (iteration.done(std::abs(load[k + 1]))) break;
    scale(1 / length, next);
  }
  for (std::size_t k = triangle.size(); k-- > 0;) {
    const double weight = load[k] / triangle[k][k];
    for (std::size_t j = 0; j < k; ++j) load[j] -= weight * triangle[k][j];
    add(weight, directions[k], x);
  }
}

// BiCGStab (van der Vorst, 1992). A step of biconjugate gradients, of length alpha, is followed by a step along Mr
// whose length omega minimises the residual.
void bicgstab(Iteration& iteration, Vector& x, Vector& r) {
  const Vector shadow = r;
  Vector p = r, z(r.size()), v(r.size()), t(r.size());
  for (double rho = dot(shadow, r);;) {
    iteration.precondition(p, z);
    iteration.matrix.apply(z, v);
    const double alpha = rho / dot(shadow, v);
    if (!usable(alpha)) return;
    add(alpha, z, x);
    const double halfway = add_and_measure(-alpha, v, r);
    if (halfway <= iteration.target() && iteration.done(halfway)) return;
    iteration.precondition(r, z);
    iteration.matrix.apply(z, t);
    const double omega = dot(t, r) / dot(t, t);
    if (!usable(omega)) return static_cast<void>(iteration.done(halfway));
    add(omega, z, x);
    if (iteration.done(add_and_measure(-omega, t, r))) return;
    const double last_rho = std::exchange(rho, dot(shadow, r));
    add(-omega, v, p);
    combine(1, r, rho / last_rho * alpha / omega, p);
  }
}

// TFQMR (Freund, 1993). The residuals w of squared biconjugate gradients jump about, and x is the combination of their
// iterates that minimises a bound tau on the residual. One iteration is two half steps. The image of the direction d is
// carried along, which gives the residual itself without another product.
void tfqmr(Iteration& iteration, Vector& x, Vector& r) {
  const std::size_t size = r.size();
  const Vector shadow = r;
  Vector w = r, y = r, z(size), image(size), v = zeros(size), d = zeros(size), d_image = zeros(size);
  double tau = norm(r), rho = tau * tau, carry = 0;
  for (;;) {
    double alpha = 0, residual = 0;
    for (int half = 0; half < 2; ++half) {
      if (half == 1) add(-alpha, v, y);
      iteration.precondition(y, z);
      iteration.matrix.apply(z, image);
      if (half == 0) {
        add(1, image, v);
        alpha = rho / dot(shadow, v);
        if (!usable(alpha)) return;
      }
      const double theta = add_and_measure(-alpha, image, w) / tau;
      const double cosine = 1 / std::hypot(1.0, theta), eta = cosine * cosine * alpha;
      combine(1, z, carry / alpha, d);
      combine(1, image, carry / alpha, d_image);
      add(eta, d, x);
      residual = add_and_measure(-eta, d_image, r);
      tau *= theta * cosine;
      carry = theta * theta * eta;
      // Once w has lost all accuracy x stands still, and only a fresh start helps.
      const bool stuck = !(cosine > 1e-8) || tau < 1e-4 * residual;
      if (residual <= iteration.target() || stuck) return static_cast<void>(iteration.done(residual));
    }
    if (iteration.done(residual)) return;
    const double last_rho = std::exchange(rho, dot(shadow, w));
    const double beta = rho / last_rho;
    combine(1, w, beta, y);
    combine(beta, image, beta * beta, v);
  }
}

// Orthodir (Young and Jea, 1980): directions whose images are orthogonal, in the inner product of M if A is symmetric.
// Taking out of r its part along each image in turn then leaves the least residual.
void orthodir(Iteration& iteration, Vector& x, Vector& r) {
  struct Direction {
    Vector p, image, preconditioned;
  };
  const bool symmetric = iteration.matrix.symmetric;
  const auto dual = [&](const Direction& d) -> const Vector& { return symmetric ? d.preconditioned : d.image; };
  // The directions never look at the residual again, so they cannot get past the rounding errors of the first one.
  const bool single = iteration.algorithm.preconditioner == PreconditionerKind::kMultigrid;
  const double limit = single ? 1e-3 * iteration.history.back() : 0;
  std::deque<Direction> kept;
  for (int idle = 0; idle < 3;) {
    Direction next{Vector(r.size()), Vector(r.size()), Vector(r.size())};
    if (kept.empty())
      iteration.precondition(r, next.p);
    else
      combine(1, kept.back().preconditioned, 0, next.p);
    iteration.matrix.apply(next.p, next.image);
    for (const Direction& old : kept) {
      const double beta = dot(next.image, dual(old));
      add(-beta, old.p, next.p);
      add(-beta, old.image, next.image);
    }
    iteration.precondition(next.image, next.preconditioned);
    const double square = dot(next.image, dual(next));
    if (square < 0) throw Failure{Status::kIndefinite};
    if (!usable(square)) return;
    for (Vector* vector : {&next.p, &next.image, &next.preconditioned}) scale(1 / std::sqrt(square), *vector);
    const double alpha = dot(r, dual(next));
    add(alpha, next.p, x);
    const double residual = add_and_measure(-alpha, next.image, r);
    if (iteration.done(residual) || residual < limit) return;
    idle = std::abs(alpha) * norm(next.image) < 1e-5 * residual ? idle + 1 : 0;
    kept.push_back(std::move(next));
    if (kept.size() <= window(iteration)) continue;
    if (!symmetric) return;
    kept.pop_front();
  }
}

// Orthores (Young and Jea, 1980): orthogonal residuals, in the inner product of M if A is symmetric. The next residual
// is A M r made orthogonal to the earlier ones, and scaled so that their weights add up to 1. Only then is it the
// residual of the like combination of the iterates.
void orthores(Iteration& iteration, Vector& x, Vector& r) {
  struct Iterate {
    Vector change, r, preconditioned;
    double square;
  };
  const bool symmetric = iteration.matrix.symmetric;
  const auto dual = [&](const Iterate& it) -> const Vector& { return symmetric ? it.preconditioned : it.r; };
  std::deque<Iterate> kept;
  kept.push_back({zeros(r.size()), r, Vector(r.size()), 0});
  for (;;) {
    Iterate& last = kept.back();
    iteration.precondition(last.r, last.preconditioned);
    last.square = dot(last.r, dual(last));
    Iterate next{last.preconditioned, Vector(r.size()), Vector(r.size()), 0};
    iteration.matrix.apply(next.change, next.r);
    double total = 0;
    for (const Iterate& old : kept) {
      const double sigma = dot(next.r, dual(old)) / old.square;
      add(-sigma, old.r, next.r);
      add(sigma, old.change, next.change);
      total += sigma;
    }
    if (!usable(total)) break;
    scale(1 / total, next.change);
    scale(-1 / total, next.r);
    kept.push_back(std::move(next));
    if (iteration.done(norm(kept.back().r))) break;
    if (kept.size() <= window(iteration)) continue;
    if (!symmetric) break;
    kept.pop_front();
  }
  add(1, kept.back().change, x);
}

}  // namespace residua::solve
