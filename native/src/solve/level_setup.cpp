// Puts the rows of a level in the order of its sweep.
#include <numeric>

#include "solve/level.h"
#include "solve/task.h"

namespace residua::solve {
namespace {

// Entries below this share of the diagonal are rounding errors of the assembly.
constexpr double kNegligible = 1e-10;
constexpr std::uint16_t kLast = 0xffff;

int lowest_clear_bit(std::uint64_t bits) {
#if defined(__GNUC__)
  return __builtin_ctzll(~bits);
#else
  int bit = 0;
  while (bits >> bit & 1) ++bit;
  return bit;
#endif
}

// A stable counting sort.
template <class Key>
void sort_by(Array<std::uint16_t>& items, Array<std::uint16_t>& spare, int key_count, Key key) {
  std::vector<int> next(key_count + 1);
  for (const int item : items) ++next[key(item) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  spare.resize(items.size());
  for (const std::uint16_t item : items) spare[next[key(item)]++] = item;
  items.swap(spare);
}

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

// The off-diagonal entries of one block. `locals` has the column within the block; all earlier blocks count as one
// more row, of colour 0, and all later ones as another, of colour kLast.
struct Level::Scratch {
  Array<int> starts, columns, lower_counts;
  Array<float> values;
  Array<std::uint16_t> locals;
  Array<std::uint16_t> colours, order, spare;
  Array<std::uint64_t> colour_bits;
  Array<std::uint16_t> outside;  // per block of the level, its stand-in row
  Flags touched;

  // The first colour that no neighbour has, for a row whose neighbours have all of the first 64.
  int rare_colour(int begin, int end) const {
    std::vector<bool> taken(end - begin + 2);
    for (int k = begin; k < end; ++k) {
      if (colours[locals[k]] < taken.size()) taken[colours[locals[k]]] = true;
    }
    return static_cast<int>(std::find(taken.begin() + 1, taken.end(), false) - taken.begin());
  }
};

Level::Level(const Operator& matrix, int sweeps)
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
  std::vector<Scratch> scratch(kMaxThreads);
  parallel_for(matrix.rows, std::size_t{1} << block_shift_, [&](std::size_t begin, std::size_t end) {
    Block& block = blocks_[ranks[begin >> block_shift_]];
    block.first_row = static_cast<int>(begin);
    block.end_row = static_cast<int>(end);
  });
  parallel_tasks(blocks_.size(), [&](std::size_t index, int thread) {
    arrange(blocks_[ranks[index]], ranks[index], matrix, ranks, scratch[thread]);
  });

  int size = kLanes;
  for (int rank = 0; rank < static_cast<int>(blocks_.size()); ++rank) {
    Block& block = blocks_[rank];
    block.first_place = std::exchange(size, size + block.slices * kLanes);
    // The pattern need not be symmetric, but waiting must be.
    for (const int other : block.later) blocks_[other].earlier.push_back(rank);
    for (const int other : block.earlier) blocks_[other].later.push_back(rank);
  }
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

void Level::arrange(Block& block, int rank, const Operator& matrix, const std::vector<int>& ranks, Scratch& scratch) {
  const int first = block.first_row, count = block.end_row - first, shift = block_shift_;
  const std::size_t room = matrix.starts[block.end_row] - matrix.starts[first] + 1;
  if (scratch.columns.size() < room) {
    scratch.columns = Array<int>(room + room / 4);
    scratch.values = Array<float>(room + room / 4);
    scratch.locals = Array<std::uint16_t>(room + room / 4);
  }
  scratch.starts.resize(count + 1);
  scratch.lower_counts.resize(count);
  scratch.colours.assign(count + 2, kLast);
  scratch.colour_bits.assign(count + 2, 0);
  scratch.touched.assign(ranks.size(), 0);
  scratch.outside.resize(ranks.size());
  scratch.order.clear();
  for (std::size_t other = 0; other < ranks.size(); ++other) {
    scratch.outside[other] = static_cast<std::uint16_t>(count + (ranks[other] > rank));
  }
  int* const starts = scratch.starts.data();
  int* const columns = scratch.columns.data();
  int* const lower_counts = scratch.lower_counts.data();
  float* const values = scratch.values.data();
  std::uint16_t* const locals = scratch.locals.data();
  std::uint16_t* const colours = scratch.colours.data();
  std::uint64_t* const colour_bits = scratch.colour_bits.data();
  colours[count] = 0;

  int size = starts[0] = 0;
  for (int i = 0; i < count; starts[++i] = size) {
    const int row = first + i;
    const double inverse = inverse_diagonal_[row] = matrix.fixed[row] ? 0 : 1 / matrix.diagonal(row);
    if (matrix.fixed[row]) continue;
    if (std::isinf(inverse)) throw Failure{Status::kZeroDiagonal};
    const int* const row_columns = matrix.columns;
    const double* const row_values = matrix.values;
    for (int k = matrix.starts[row], end = matrix.starts[row + 1]; k < end; ++k) {
      const double value = row_values[k] * inverse;
      const int column = row_columns[k];
      columns[size] = column;
      values[size] = static_cast<float>(value);
      size += (column != row) & (std::abs(value) > kNegligible);
    }
    scratch.order.push_back(static_cast<std::uint16_t>(i));
  }
  {
    std::uint8_t* const touched = scratch.touched.data();
    const std::uint16_t* const outside = scratch.outside.data();
    for (int k = 0; k < size; ++k) {
      const unsigned other = columns[k] >> shift, local = columns[k] - first, stand_in = outside[other];
      const unsigned inside = 0u - (local < static_cast<unsigned>(count));
      touched[other] = 1;
      locals[k] = static_cast<std::uint16_t>((local & inside) | (stand_in & ~inside));
    }
  }
  for (std::size_t other = 0; other < ranks.size(); ++other) {
    if (!scratch.touched[other] || ranks[other] == rank) continue;
    (ranks[other] < rank ? block.earlier : block.later).push_back(ranks[other]);
  }

  const auto length = [&](int i) { return starts[i + 1] - starts[i]; };
  // Rows of like length are coloured together, and later share slices: both keep the padding small.
  sort_by(scratch.order, scratch.spare, 256, [&](int i) { return std::min(length(i), 255); });
  int colour_count = 1;
  for (const int i : scratch.order) {
    std::uint64_t taken = 0;
    for (int k = starts[i]; k < starts[i + 1]; ++k) taken |= colour_bits[locals[k]];
    const int colour = ~taken == 0 ? scratch.rare_colour(starts[i], starts[i + 1]) : 1 + lowest_clear_bit(taken);
    colours[i] = static_cast<std::uint16_t>(colour);
    colour_bits[i] = colour <= 64 ? std::uint64_t{1} << (colour - 1) : 0;
    colour_count = std::max(colour_count, colour + 1);
  }
  for (const int i : scratch.order) {
    int lower = 0;
    for (int k = starts[i]; k < starts[i + 1]; ++k) lower += colours[locals[k]] < colours[i];
    lower_counts[i] = lower;
  }
  sort_by(scratch.order, scratch.spare, 256, [&](int i) { return std::min(lower_counts[i], 255); });
  sort_by(scratch.order, scratch.spare, colour_count, [&](int i) { return colours[i]; });

  int* const places = &places_[first];
  int place = 0, colour = 0;
  for (const int i : scratch.order) {
    if (std::exchange(colour, colours[i]) != colours[i]) place = (place + kLanes - 1) / kLanes * kLanes;
    places[i] = place++;
  }
  block.slices = (place + kLanes - 1) / kLanes;
  block.lower.starts.assign(block.slices + 1, 0);
  block.upper.starts.assign(block.slices + 1, 0);
  for (const int i : scratch.order) {
    block.lower.widen(places[i], lower_counts[i]);
    block.upper.widen(places[i], length(i) - lower_counts[i]);
  }
  block.lower.allocate(arena_, matrix.rows);
  block.upper.allocate(arena_, matrix.rows);
  for (const int i : scratch.order) {
    const int slice = places[i] / kLanes, lane = places[i] % kLanes, own = colours[i];
    Pack* lower = block.lower.packs + block.lower.starts[slice];
    Pack* upper = block.upper.packs + block.upper.starts[slice];
    for (int k = starts[i], end = starts[i + 1]; k < end; ++k) {
      const bool is_lower = colours[locals[k]] < own;
      Pack* const choice[] = {upper, lower};
      choice[is_lower]->columns[lane] = columns[k];
      choice[is_lower]->values[lane] = values[k];
      lower += is_lower;
      upper += !is_lower;
    }
  }
}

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
    strip.allocate(arena_, 0);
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
