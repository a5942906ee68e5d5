// Colours the rows of one block of a level, and lays them out in slices. One object serves block after block.
#pragma once

#include "solve/algebra/matrix.h"
#include "solve/multigrid/smoother/slices.h"

namespace residua::solve {

// The calls come in the order in which they stand here. Rows are counted from the block's first.
class Arrangement {
 public:
  // Takes the rows, divided by their diagonals. Fails on a zero there.
  void read(const ReducedMatrix& matrix, int first, int end, double* inverse_diagonal);

  // Gives the free rows colours from 1 on, so that no row has that of an earlier coloured row on which it depends.
  void colour();

  // Tells the entries in earlier blocks from those in later ones, and returns the ranks of all those blocks.
  const std::vector<int>& find_outside(const std::vector<int>& ranks, int block_shift);

  // Gives each free row its place, by colour, and returns the number of slices.
  int place(int* places);

  // Writes the two triangles. Columns keep their numbers in the matrix, and padding gets the column `blank`.
  void write(const int* places, int slices, PackArena& arena, int blank, Strip& lower, Strip& upper) const;

 private:
  void read_compact(const ReducedMatrix& matrix, double* inverse_diagonal);
  void read_any(const ReducedMatrix& matrix, double* inverse_diagonal);
  int length(int row) const { return starts_[row + 1] - starts_[row] - 1; }
  int rare_colour(int row) const;
  void sort_by_keys(int key_count);

  int first_ = 0, count_ = 0, colour_count_ = 0, longest_ = 0;
  // The entries. The first of each row stands for the diagonal, and is skipped.
  Array<int> starts_, own_columns_;
  const int* columns_ = nullptr;
  Array<float> values_;
  // An entry's column within the block. All earlier blocks count as one more row, and all later ones as another.
  Array<std::uint16_t> locals_;
  Array<std::uint16_t> colours_, keys_, order_, spare_, border_;
  Array<std::uint64_t> colour_bits_;
  Array<int> lower_counts_;
  std::vector<int> buckets_, touched_;
  std::vector<std::uint16_t> meets_;  // per block of the level, whether this one touches it
};

}  // namespace residua::solve
