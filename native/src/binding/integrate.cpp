#include "binding/arguments.h"
#include "integrate/assemble.h"
#include "integrate/batch.h"
#include "integrate/pattern.h"
#include "integrate/program.h"
#include "integrate/sides.h"

namespace residua {
namespace {

using namespace integrate;

constexpr int kMostComponents = 1024;
constexpr int kMostNodes = 1 << 17;  // of one item; a sampled function has one per point
constexpr int kMostRegisters = 1 << 21;

int last_index(std::size_t size) { return static_cast<int>(size) - 1; }

std::vector<int> read_registers(const Arguments& owner, const char* key, const Job& job) {
  const auto registers = owner.array<const Index>(key);
  for (const Index reg : registers) require(reg >= 0 && reg < job.register_count, "a register is out of range");
  return {registers.begin(), registers.end()};
}

std::vector<Instruction> read_code(const Arguments& program, const char* key, int register_count) {
  const auto words = program.array<const Index>(key);
  require(words.size % 5 == 0, "an instruction has five numbers");
  std::vector<Instruction> code;
  for (const Index* word = words.begin(); word < words.end(); word += 5) {
    require(word[0] >= 0 && word[0] < kOperationCount, "unknown operation");
    for (int i = 1; i < 5; ++i) require(word[i] >= 0 && word[i] < register_count, "a register is out of range");
    for (int i = 2; i < 5; ++i) require(word[i] != word[1], "a result must not replace an argument");
    code.push_back({word[0], word[1], word[2], word[3], word[4]});
  }
  return code;
}

Gather read_gather(const Arguments& from, std::size_t count) {
  Gather gather;
  gather.nodes = from.array<const Index>("nodes");
  gather.width = from.integer("width", 1, kMostNodes);
  gather.node_count = from.integer("nodeCount");
  gather.cells = from.optional_array<const Index>("cells");
  gather.turns = from.optional_array<const std::uint8_t>("turns");
  gather.turn_table = from.optional_array<const Index>("turnTable");
  require(gather.cells.empty() ? count * gather.width <= gather.nodes.size : gather.cells.size == count,
          "there must be one cell per item");
  require(gather.turns.empty() || gather.turns.size == count, "there must be one turn per item");
  for (const Index local : gather.turn_table) require(local >= 0 && local < gather.width, "a turn leaves its cell");
  return gather;
}

Input read_input(const Arguments& from, const Job& job) {
  Input input;
  input.reg = from.integer("register", 0, job.register_count - 1);
  input.gather = from.integer("gather", 0, last_index(job.gathers.size()));
  input.components = from.integer("components", 1, kMostComponents);
  input.component = from.integer("component", 0, input.components - 1);
  input.values = from.array<const double>("values");
  input.table = from.array<const double>("table");
  const Gather& gather = job.gathers[input.gather];
  const std::size_t width = gather.width;
  require(input.values.size >= static_cast<std::size_t>(gather.node_count) * input.components, "too few nodal values");
  require(input.table.size == width || input.table.size == width * job.point_count, "a table has the wrong size");
  return input;
}

Job read_job(const Arguments& from) {
  Job job;
  const Arguments program = from.object("program");
  job.count = from.integer("count");
  job.point_count = from.integer("pointCount", 1, kMostNodes);
  job.register_count = program.integer("registerCount", 0, kMostRegisters);
  job.constants = program.array<const double>("constants");
  require(job.constants.size <= static_cast<std::size_t>(job.register_count), "more constants than registers");
  job.per_cell = read_code(program, "perCell", job.register_count);
  job.per_point = read_code(program, "perPoint", job.register_count);
  for (const Arguments& gather : from.list("gathers")) job.gathers.push_back(read_gather(gather, job.count));
  for (const Arguments& input : from.list("inputs")) job.inputs.push_back(read_input(input, job));
  return job;
}

// A matrix has column nodes; a vector passes -1.
Job read_assembly(const Arguments& from, const Target& target, std::int64_t row_nodes, std::int64_t column_nodes) {
  Job job = read_job(from);
  for (const Arguments& item : from.list("blocks")) {
    Block block;
    block.row_gather = item.integer("rowGather", 0, last_index(job.gathers.size()));
    block.row_component = item.integer("rowComponent", 0, target.row_components - 1);
    require(job.gathers[block.row_gather].node_count == row_nodes, "the rows do not fit the result");
    if (column_nodes >= 0) {
      block.column_gather = item.integer("columnGather", 0, last_index(job.gathers.size()));
      block.column_component = item.integer("columnComponent", 0, target.column_components - 1);
      require(job.gathers[block.column_gather].node_count == column_nodes, "the columns do not fit the result");
    }
    const std::size_t rows = job.gathers[block.row_gather].width;
    const std::size_t columns = job.column_width(block);
    require(rows * columns < (1 << 24), "a block is too large");
    block.cell_registers = read_registers(item, "cellRegisters", job);
    block.tensor = item.array<const double>("tensor");
    require(block.tensor.size == rows * columns * block.cell_registers.size(), "a tensor has the wrong size");
    for (const Arguments& part : item.list("pointTerms")) {
      PointTerm term{part.integer("register", 0, job.register_count - 1), part.array<const double>("rowTable"), {}};
      if (column_nodes >= 0) term.column_table = part.array<const double>("columnTable");
      require(term.row_table.size == rows * job.point_count &&
                  (column_nodes < 0 || term.column_table.size == columns * job.point_count),
              "a table has the wrong size");
      block.point_terms.push_back(term);
      job.outputs.push_back(term.reg);
    }
    job.blocks.push_back(std::move(block));
  }
  return job;
}

void require_index(std::size_t size) {
  if (size > static_cast<std::size_t>(std::numeric_limits<Index>::max())) throw std::length_error("too many unknowns");
}

Napi::Value sample_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  Job job = read_job(from);
  job.outputs = read_registers(from, "outputs", job);
  require_index(job.count * job.point_count);
  auto result = Napi::Object::New(info.Env());
  sample(job, new_array<double>(result, "values", job.count * job.point_count * job.outputs.size()));
  return result;
}

Napi::Value assemble_vector_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  Target target;
  target.values = from.array<double>("vector");
  target.row_components = from.integer("components", 1, kMostComponents);
  require_index(target.values.size);
  assemble(read_assembly(from.object("job"), target, target.values.size / target.row_components, -1), target);
  return info.Env().Undefined();
}

Napi::Value assemble_matrix_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  Target target;
  target.row_components = from.integer("rowComponents", 1, kMostComponents);
  target.column_components = from.integer("columnComponents", 1, kMostComponents);
  const int row_nodes = from.integer("rowNodes", 0, 1 << 28);
  const int column_nodes = from.integer("columnNodes", 0, 1 << 28);
  const std::size_t rows = static_cast<std::size_t>(row_nodes) * target.row_components;
  const std::size_t columns = static_cast<std::size_t>(column_nodes) * target.column_components;
  require_index(std::max(rows, columns));
  std::vector<Job> jobs;
  for (const Arguments& job : from.list("jobs")) jobs.push_back(read_assembly(job, target, row_nodes, column_nodes));

  auto result = Napi::Object::New(info.Env());
  result.Set("rowCount", static_cast<double>(rows));
  result.Set("columnCount", static_cast<double>(columns));
  {
    const Pattern pattern(jobs, row_nodes, column_nodes);
    const std::size_t size = pattern.size() * target.row_components * target.column_components;
    target.values = new_array<double>(result, "values", size);
    const auto row_starts = new_array<Index>(result, "rowStarts", rows + 1);
    const auto column_numbers = new_array<Index>(result, "columns", size);
    pattern.write(target.row_components, target.column_components, row_starts, column_numbers);
    target.row_starts = row_starts;
    target.columns = column_numbers;
    target.column_count = columns;
  }
  for (const Job& job : jobs) assemble(job, target);
  return result;
}

Napi::Value pair_sides_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  const SidePairing pairing{from.integer("dimension", 1, 3),
                            from.array<const Index>("cellVertices"),
                            from.optional_array<const Index>("neighbours"),
                            from.array<Index>("sides"),
                            from.array<Index>("cells"),
                            from.array<Index>("otherCells"),
                            from.array<std::uint8_t>("turns"),
                            from.array<std::uint8_t>("otherTurns")};
  std::size_t count = pairing.sides.size;
  if (from.has("search")) {
    const Arguments search = from.object("search");
    count = pair_interior_sides(pairing, search.integer("first", 0, 1 << 30), search.integer("count", 0, 1 << 29));
  } else {
    pair_sides(pairing);
  }
  return Napi::Number::New(info.Env(), static_cast<double>(count));
}

}  // namespace

void export_integrate(Napi::Object exports) {
  export_function(exports, "sample", sample_call);
  export_function(exports, "assembleVector", assemble_vector_call);
  export_function(exports, "assembleMatrix", assemble_matrix_call);
  export_function(exports, "pairSides", pair_sides_call);
}

}  // namespace residua
