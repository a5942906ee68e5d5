#pragma once

#include "integrate/job.h"
#include "integrate/lanes.h"

namespace residua::integrate {

// The same list as in core/kernels/program.ts.
// clang-format off
enum Operation {
  kAdd, kSubtract, kMultiply, kDivide, kMultiplyAdd, kNegate, kLess, kLessOrEqual, kEqual, kSelect, kPower, kAtan2,
  kAbs, kSqrt, kCbrt, kExp, kLog, kSin, kCos, kTan, kAsin, kAcos, kAtan, kSinh, kCosh, kTanh, kOperationCount
};
// clang-format on

// No instruction's result may be one of its arguments.
void execute(const std::vector<Instruction>& code, Lanes* registers);

}  // namespace residua::integrate
