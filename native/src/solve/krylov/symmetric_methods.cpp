// Methods for a symmetric matrix and a positive definite preconditioner M. The Krylov space then has a basis with a
// recurrence of three terms, beta_{k+1} v_{k+1} = A M v_k - alpha_k v_k - beta_k v_{k-1}, so a few vectors suffice
// (Paige and Saunders, Solution of sparse indefinite systems of linear equations, 1975).
#include "solve/krylov/methods.h"

namespace residua::solve {
namespace {

// The Lanczos process in the inner product of M, and the Givens rotations that factorise its tridiagonal matrix of
// alphas and betas. The names are those of Paige and Saunders.
class Lanczos {
 public:
  Lanczos(Iteration& iteration, const Vector& r)
      : v(r), z(r.size()), last_z(r.size()), iteration_(iteration), last_v_(zeros(r.size())), product_(r.size()) {
    normalise();
  }

  void step() {
    const double alpha = iteration_.matrix.apply(z, product_);
    combine(1, product_, -beta, last_v_);
    add(-alpha, v, last_v_);
    v.swap(last_v_);
    z.swap(last_z);
    normalise();
    epsilon = next_epsilon_;
    delta = cosine * delta_bar_ + sine * alpha;
    gamma_bar = sine * delta_bar_ - cosine * alpha;
    next_epsilon_ = sine * beta;
    delta_bar_ = -cosine * beta;
    gamma = std::hypot(gamma_bar, beta);
    cosine = gamma_bar / gamma;
    sine = beta / gamma;
  }

  Vector v, z, last_z;  // the newest basis vector, M times it, and M times the one before
  double beta = 0;
  double epsilon = 0, delta = 0, gamma = 0, gamma_bar = 0;  // the newest column of the triangular factor
  double cosine = -1, sine = 0;

 private:
  void normalise() {
    iteration_.precondition(v, z);
    const double square = dot(v, z);
    if (square < 0) throw Failure{Status::kIndefinite};
    beta = std::sqrt(square);
    if (beta == 0) return;
    scale(1 / beta, v);
    scale(1 / beta, z);
  }

  Iteration& iteration_;
  Vector last_v_, product_;
  double next_epsilon_ = 0, delta_bar_ = 0;
};

}  // namespace

// CG (Hestenes and Stiefel, 1952) minimises the energy norm of the error along directions p that A makes orthogonal. A
// negative definite system does as well as a positive one, so only a change in the sign of p . Ap or r . Mr shows that
// the matrix is indefinite. The step in x waits for the loop that updates p, which saves a pass over memory.
void conjugate_gradients(Iteration& iteration, Vector& x, Vector& r) {
  Vector p(r.size()), work(r.size());
  iteration.precondition(r, p);
  double rho = dot(r, p);
  for (double last_curvature = 0;;) {
    iteration.measure_energy(rho);
    const double curvature = iteration.matrix.apply(p, work);
    if (!usable(curvature) || !usable(rho)) return;
    if (last_curvature != 0 && (curvature < 0) != (last_curvature < 0)) throw Failure{Status::kIndefinite};
    last_curvature = curvature;
    const double alpha = rho / curvature;
    if (iteration.done(add_and_measure(-alpha, work, r))) return add(alpha, p, x);
    iteration.precondition(r, work);
    const double last_rho = std::exchange(rho, dot(r, work));
    const double beta = rho / last_rho;
    if (beta < 0) throw Failure{Status::kIndefinite};
    each(r.size(), [alpha, beta, x = x.data(), p = p.data(), z = work.data()](std::size_t i) {
      x[i] += alpha * p[i];
      p[i] = z[i] + beta * p[i];
    });
  }
}

// MINRES minimises r . Mr, whose root is phi. The directions w are the basis times the inverse of the triangular
// factor. The residual has a recurrence of its own here, because the tolerance is on its plain norm.
void minres(Iteration& iteration, Vector& x, Vector& r) {
  Lanczos lanczos(iteration, r);
  Vector w = zeros(r.size()), last_w = zeros(r.size());
  for (double phi = lanczos.beta; usable(lanczos.beta);) {
    lanczos.step();
    if (!usable(lanczos.gamma)) return;
    combine(1 / lanczos.gamma, lanczos.last_z, -lanczos.epsilon / lanczos.gamma, last_w);
    add(-lanczos.delta / lanczos.gamma, w, last_w);
    w.swap(last_w);
    add(lanczos.cosine * phi, w, x);
    phi *= lanczos.sine;
    combine(-phi * lanczos.cosine, lanczos.v, lanczos.sine * lanczos.sine, r);
    if (iteration.done(norm(r))) return;
  }
}

// SYMMLQ. x follows the LQ iterates, which always exist. It ends on the Galerkin iterate, whose residual is watched:
// that is CG's, and is missing at a step where the tridiagonal matrix is singular.
void symmlq(Iteration& iteration, Vector& x, Vector& r) {
  Lanczos lanczos(iteration, r);
  Vector w = lanczos.z;
  double load = lanczos.beta, zeta = 0, last_zeta = 0;
  while (usable(lanczos.beta)) {
    const double last_cosine = lanczos.cosine, last_sine = lanczos.sine;
    lanczos.step();
    if (!usable(lanczos.gamma)) return;
    const double rest = std::exchange(load, 0.0) - lanczos.delta * zeta - lanczos.epsilon * last_zeta;
    const bool galerkin = std::abs(lanczos.cosine) > 1e-8;
    const double zeta_bar = galerkin ? rest / lanczos.gamma_bar : 0;
    const double residual = std::abs(lanczos.beta * (last_sine * zeta - last_cosine * zeta_bar)) * norm(lanczos.v);
    if (iteration.done(galerkin ? residual : iteration.history.back())) return add(zeta_bar, w, x);
    last_zeta = std::exchange(zeta, rest / lanczos.gamma);
    add(zeta * lanczos.cosine, w, x);
    add(zeta * lanczos.sine, lanczos.z, x);
    combine(-lanczos.cosine, lanczos.z, lanczos.sine, w);
  }
}

}  // namespace residua::solve
