// Reads the jobs of core/kernels/jobs.ts, and checks every size and register before a loop sees it. Cell and node
// numbers are too many to check twice, so the loops check those as they fetch them.
#include "binding/arguments.h"
#include "integrate/assemble.h"
#include "integrate/batch.h"
#include "integrate/program.h"
#include "integrate/rows.h"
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

// A vector has -1 column nodes.
Job read_assembly(const Arguments& from, const MatrixShape& shape) {
  const int row_nodes = shape.row_nodes, column_nodes = shape.column_nodes;
  Job job = read_job(from);
  for (const Arguments& item : from.list("blocks")) {
    Block block;
    block.row_gather = item.integer("rowGather", 0, last_index(job.gathers.size()));
    block.row_component = item.integer("rowComponent", 0, shape.row_components - 1);
    require(job.gathers[block.row_gather].node_count == row_nodes, "the rows do not fit the result");
    if (column_nodes >= 0) {
      block.column_gather = item.integer("columnGather", 0, last_index(job.gathers.size()));
      block.column_component = item.integer("columnComponent", 0, shape.column_components - 1);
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
  const auto vector = from.array<double>("vector");
  const int components = from.integer("components", 1, kMostComponents);
  require_index(vector.size);
  const MatrixShape shape{static_cast<int>(vector.size) / components, components, -1, 1, false};
  assemble(read_assembly(from.object("job"), shape), components, vector);
  return info.Env().Undefined();
}

Napi::Value assemble_matrix_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  const MatrixShape shape{from.integer("rowNodes", 0, 1 << 28), from.integer("rowComponents", 1, kMostComponents),
                          from.integer("columnNodes", 0, 1 << 28), from.integer("columnComponents", 1, kMostComponents),
                          from.flag("compact")};
  require(!shape.compact || (shape.row_nodes == shape.column_nodes && shape.row_components == shape.column_components),
          "a compact matrix must be square");
  const std::size_t row_count = static_cast<std::size_t>(shape.row_nodes) * shape.row_components;
  const std::size_t column_count = static_cast<std::size_t>(shape.column_nodes) * shape.column_components;
  require_index(std::max(row_count, column_count));
  std::vector<Job> jobs;
  for (const Arguments& job : from.list("jobs")) jobs.push_back(read_assembly(job, shape));

  auto result = Napi::Object::New(info.Env());
  result.Set("rowCount", static_cast<double>(row_count));
  result.Set("columnCount", static_cast<double>(column_count));
  Rows rows(jobs, shape, new_array<Index>(result, "rowStarts", row_count + 1));
  const auto values = new_array<double>(result, "values", rows.size());
  rows.write(new_array<Index>(result, "columns", rows.size()), values);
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

Napi::Value summarise_call(const Napi::CallbackInfo& info) {
  const Summary summary = summarise(Arguments(info[0]).array<const double>("values"));
  auto result = Napi::Object::New(info.Env());
  result.Set("sum", summary.sum);
  result.Set("largest", summary.largest);
  return result;
}

}  // namespace

void export_integrate(Napi::Object exports) {
  export_function(exports, "sample", sample_call);
  export_function(exports, "assembleVector", assemble_vector_call);
  export_function(exports, "assembleMatrix", assemble_matrix_call);
  export_function(exports, "pairSides", pair_sides_call);
  export_function(exports, "summarise", summarise_call);
}

}  // namespace residua
