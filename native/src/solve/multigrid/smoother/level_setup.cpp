// Puts the rows of a level in the order of its sweep (see level.h). Each block is arranged by itself first, with places
// counted from its own start. Once the sizes of all are known, places and columns get their final numbers.
#include "solve/multigrid/smoother/arrangement.h"
#include "solve/multigrid/smoother/level.h"

namespace residua::solve {
namespace {

// Deals the blocks into runs of neighbours, and takes one block from each run in turn. Blocks that follow each other
// in the sweep are then far apart in the mesh, and seldom wait for each other.
std::vector<int> rank_blocks(int count) {
  const int run = std::max(3, (count + 31) / 32);
  std::vector<int> ranks(count);
  for (int step = 0, rank = 0; step < run; ++step) {
    for (int block = step; block < count; block += run) ranks[block] = rank++;
  }
  return ranks;
}

}  // namespace

Level::Level(const ReducedMatrix& matrix, int sweeps)
    : block_shift_(matrix.rows > 200000  ? 12
                   : matrix.rows > 50000 ? 11
                                         : 10),
      sweeps_(sweeps),
      arena_((2 * static_cast<std::size_t>(matrix.starts[matrix.rows]) + std::size_t{6} * matrix.rows) / kLanes),
      blocks_((matrix.rows + (1 << block_shift_) - 1) >> block_shift_),
      states_(blocks_.size()),
      places_(matrix.rows + 1),
      inverse_diagonal_(matrix.rows) {
  const std::vector<int> ranks = rank_blocks(static_cast<int>(blocks_.size()));
  std::vector<Arrangement> scratch(kMaxThreads);
  parallel_for(matrix.rows, std::size_t{1} << block_shift_, [&](std::size_t begin, std::size_t end) {
    Block& block = blocks_[ranks[begin >> block_shift_]];
    block.first_row = static_cast<int>(begin);
    block.end_row = static_cast<int>(end);
  });
  parallel_tasks(blocks_.size(), [&](std::size_t index, int thread) {
    arrange(blocks_[ranks[index]], ranks[index], matrix, ranks, scratch[thread]);
  });

  // The first slice belongs to no block. It holds place 0, which is always zero.
  int size = kLanes;
  for (int rank = 0; rank < static_cast<int>(blocks_.size()); ++rank) {
    Block& block = blocks_[rank];
    block.first_place = std::exchange(size, size + block.slices * kLanes);
    // The pattern need not be symmetric, but waiting must be.
    for (const int other : block.later) blocks_[other].earlier.push_back(rank);
    for (const int other : block.earlier) blocks_[other].later.push_back(rank);
  }
  // Padding has the column one past the last, and so comes to read place 0, as fixed unknowns do.
  places_[matrix.rows] = 0;
  parallel_tasks(blocks_.size(), [&](std::size_t rank, int) {
    Block& block = blocks_[rank];
    for (int row = block.first_row; row < block.end_row; ++row) {
      places_[row] = matrix.fixed[row] ? 0 : places_[row] + block.first_place;
    }
    for (std::vector<int>* list : {&block.earlier, &block.later}) {
      std::sort(list->begin(), list->end());
      list->erase(std::unique(list->begin(), list->end()), list->end());
    }
  });
  parallel_tasks(blocks_.size(), [&](std::size_t rank, int) {
    const int* const places = places_.data();
    for (const Strip* strip : {&blocks_[rank].lower, &blocks_[rank].upper}) {
      std::for_each(strip->packs, strip->packs + strip->starts.back(), [=](Pack& pack) {
        for (int& column : pack.columns) column = places[column];
      });
    }
  });
  x_ = filled(size, 0.0f);
  b_ = filled(size, 0.0f);
  residual_ = filled(size, 0.0f);
}

void Level::arrange(Block& block, int rank, const ReducedMatrix& matrix, const std::vector<int>& ranks,
                    Arrangement& rows) {
  rows.read(matrix, block.first_row, block.end_row, &inverse_diagonal_[block.first_row]);
  rows.colour();
  for (const int other : rows.find_outside(ranks, block_shift_)) {
    (other < rank ? block.earlier : block.later).push_back(other);
  }
  block.slices = rows.place(&places_[block.first_row]);
  rows.write(&places_[block.first_row], block.slices, arena_, matrix.rows, block.lower, block.upper);
}

// Stores a transfer to this level in the strip `member` of each block. entry(row, column, weight) gives its values.
template <class Entry>
void Level::slice_transfer(const Transfer& transfer, Strip Block::* member, const Level& source, Entry entry) {
  parallel_tasks(blocks_.size(), [&](std::size_t rank, int) {
    Block& block = blocks_[rank];
    Strip& strip = block.*member;
    strip.starts.assign(block.slices + 1, 0);
    for (int row = block.first_row; row < block.end_row; ++row) {
      if (places_[row] != 0)
        strip.widen(places_[row] - block.first_place, transfer.starts[row + 1] - transfer.starts[row]);
    }
    strip.allocate(arena_);
    for (int row = block.first_row; row < block.end_row; ++row) {
      if (places_[row] == 0) continue;
      const unsigned place = places_[row] - block.first_place;
      Pack* pack = strip.packs + strip.starts[place / kLanes];
      for (int k = transfer.starts[row], end = transfer.starts[row + 1]; k < end; ++k, ++pack) {
        pack->columns[place % kLanes] = source.places_[transfer.columns[k]];
        pack->values[place % kLanes] = entry(row, transfer.columns[k], transfer.values[k]);
      }
    }
  });
}

// Both levels have divided their rows by their diagonals, so the restriction becomes D_coarse^-1 R D_fine.
void Level::connect(Level& coarse, const Transfer& prolongation, const Transfer& restriction) {
  slice_transfer(prolongation, &Block::from_coarser, coarse, [](int, int, float weight) { return weight; });
  coarse.slice_transfer(restriction, &Block::from_finer, *this, [&](int row, int column, float weight) {
    return static_cast<float>(weight * coarse.inverse_diagonal_[row] / inverse_diagonal_[column]);
  });
}

void Level::forget_numbering() {
  places_ = Array<int>();
  inverse_diagonal_ = Vector();
}

}  // namespace residua::solve
