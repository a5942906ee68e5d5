// The cell loops' view of their work. core/kernels/jobs.ts describes every field.
#pragma once

#include <cstdint>
#include <vector>

#include "base/span.h"

namespace residua::integrate {

using Index = std::int32_t;

struct Gather {
  Span<const Index> nodes, cells, turn_table;
  Span<const std::uint8_t> turns;
  int width = 0, node_count = 0;
};

struct Input {
  int reg = 0, gather = 0, components = 1, component = 0;
  Span<const double> values, table;
};

struct Instruction {
  int operation, result, a, b, c;
};

struct PointTerm {
  int reg = 0;
  Span<const double> row_table, column_table;
};

struct Block {
  int row_gather = 0, row_component = 0;
  int column_gather = -1, column_component = 0;  // -1 in a vector
  std::vector<int> cell_registers;
  Span<const double> tensor;
  std::vector<PointTerm> point_terms;
};

struct Job {
  std::size_t count = 0;
  int point_count = 0, register_count = 0;
  std::vector<Gather> gathers;
  std::vector<Input> inputs;
  Span<const double> constants;
  std::vector<Instruction> per_cell, per_point;
  std::vector<Block> blocks;
  std::vector<int> outputs;  // the registers whose values at every point are kept

  int column_width(const Block& block) const {
    return block.column_gather < 0 ? 1 : gathers[block.column_gather].width;
  }
};

// Checks the cell and turn of an item. Its nodes are then nodes_of(..)[turn_of(..)[i]], still to be checked.
inline const Index* nodes_of(const Gather& gather, std::size_t item) {
  const std::size_t cell = gather.cells.empty() ? item : static_cast<std::uint32_t>(gather.cells[item]);
  require((cell + 1) * gather.width <= gather.nodes.size, "a cell is out of range");
  return gather.nodes.data + cell * gather.width;
}

inline const Index* turn_of(const Gather& gather, std::size_t item) {
  const std::size_t first = std::size_t{gather.turns[item]} * gather.width;
  require(first + gather.width <= gather.turn_table.size, "a turn is out of range");
  return gather.turn_table.data + first;
}

}  // namespace residua::integrate
