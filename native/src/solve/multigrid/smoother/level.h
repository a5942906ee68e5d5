// One level of multigrid, in single precision. Its smoother is Gauss-Seidel with a multicolour ordering (Saad,
// Iterative Methods for Sparse Linear Systems, 2003, chapter 12):
//
//   x_i = b_i - sum_{j before i} a_ij x_j - sum_{j after i} a_ij x_j.
//
// Rows and right-hand side are divided by the diagonal, which keeps all numbers within range on any mesh. The two sums
// are the lower and the upper triangle. "Before" refers to the order of the sweep, which has three tiers:
//
//   - A block is a few thousand consecutive rows, and one thread's task. It waits only for the earlier blocks that it
//     touches, so the sweep is true Gauss-Seidel in one fixed order, whatever the number of threads.
//   - A colour is a set of rows in a block of which none depends on another, so their order does not matter.
//   - A slice is eight rows of one colour, which vector instructions relax at once.
//
// An unknown's position in this order is its place. The level's vectors are stored by place.
#pragma once

#include <atomic>

#include "solve/algebra/matrix.h"
#include "solve/multigrid/smoother/slices.h"

namespace residua::solve {

class Arrangement;

class Level {
 public:
  Level(const ReducedMatrix& matrix, int sweeps);

  // Stores the transfers between this level and the next coarser, by place and in slices.
  void connect(Level& coarse, const Transfer& prolongation, const Transfer& restriction);

  // Sets the right-hand side to `scale` r, and returns the largest |r_i / a_ii|.
  double load(const double* r, double scale);
  // z = `scale` times the solution.
  void store(double* z, double scale) const;
  // Replaces the solution by that of an exact solver.
  template <class Solver>
  void solve_with(Solver& solver) {
    Vector r(inverse_diagonal_.size()), z(r.size());
    for (std::size_t i = 0; i < r.size(); ++i) r[i] = places_[i] == 0 ? 0 : b_[places_[i]] / inverse_diagonal_[i];
    solver(r, z);
    for (std::size_t i = 0; i < r.size(); ++i) x_[places_[i]] = places_[i] == 0 ? 0 : static_cast<float>(z[i]);
  }

  // Smooths forwards, from zero or from the present solution.
  void presmooth(bool from_zero);
  // Smooths backwards.
  void postsmooth();
  // Gives the coarse level the residual after `presmooth`, or this level's right-hand side.
  void restrict_residual(Level& coarse, bool from_zero);
  void restrict_load(Level& coarse) const;
  // Adds the coarse solution to this level's, or puts it in its place.
  void prolong(const Level& coarse, bool add);

  // Frees what only `load`, `store`, `solve_with` and `connect` need.
  void forget_numbering();

 private:
  struct Block {
    int first_row = 0, end_row = 0;
    int first_place = 0, slices = 0;
    Strip lower, upper, from_finer, from_coarser;
    std::vector<int> earlier, later;  // the blocks that it touches
  };

  void arrange(Block& block, int rank, const ReducedMatrix& matrix, const std::vector<int>& ranks, Arrangement& rows);
  template <class Entry>
  void slice_transfer(const Transfer& transfer, Strip Block::* strip, const Level& source, Entry entry);
  template <class Body>
  void for_slices(Body body) const;
  template <class Body>
  void sweep(bool forwards, Body body);
  template <int Step>
  void relax(const Block& block);
  void relax_from_zero(const Block& block);
  void gather_from_finer(const float* fine);

  int block_shift_;
  int sweeps_;
  PackArena arena_;
  std::vector<Block> blocks_;                  // in the order of the sweep
  std::vector<std::atomic<unsigned>> states_;  // per block, how far the latest sweep has come with it
  unsigned sweep_count_ = 0;
  Array<int> places_;  // per unknown; place 0 is always zero, and stands for fixed unknowns and padding
  Vector inverse_diagonal_;
  Array<float> x_, b_, residual_;
};

}  // namespace residua::solve
