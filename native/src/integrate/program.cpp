// The interpreter of register programs. Each instruction is one loop over the lanes.
//
// The C library's exp, sin and cos take one number at a time, so they are written out here in a form that compilers
// vectorise. The argument is reduced to x = k c + r, with a whole k and |r| <= c / 2, where c is log 2 or pi / 2. The
// constant is split into parts whose leading ones have exact products with k (Cody and Waite, Software Manual for the
// Elementary Functions, 1980). A Taylor series in r then reaches full precision. A batch with an argument out of range
// goes to the C library.
#include "integrate/program.h"

#include <array>
#include <cmath>
#include <cstring>

namespace residua::integrate {
namespace {

template <class To, class From>
To same_bits(From from) {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

// Adding this rounds to an integer, which then stands in the low bits.
constexpr double kRound = 0x1.8p52;

constexpr std::array<double, 18> kInverseFactorials = [] {
  std::array<double, 18> table{};
  double factorial = 1;
  for (int n = 0; n < 18; ++n) table[n] = 1 / (factorial *= n > 0 ? n : 1);
  return table;
}();

// The sum of x^k / (kFirst + k * kStep)! for as long as that index is at most kLast.
template <int kFirst, int kStep, int kLast>
inline double taylor(double x) {
  if constexpr (kFirst + kStep > kLast) {
    return kInverseFactorials[kFirst];
  } else {
    return kInverseFactorials[kFirst] + x * taylor<kFirst + kStep, kStep, kLast>(x);
  }
}

// Accurate to rounding up to 708; subnormal results become 0.
inline double near_exp(double x) {
  const double shifted = x * 1.4426950408889634 + kRound;
  const double k = shifted - kRound;
  const double rest = x - k * 6.93147180369123816490e-01 - k * 1.90821492927058770002e-10;
  // This is 2^k, made by putting k into the bits of the exponent.
  const double scale = same_bits<double>((same_bits<std::uint64_t>(shifted) + 1023) << 52);
  // Even and odd powers apart, since one long chain of products would leave the processor waiting.
  const double square = rest * rest, tail = taylor<2, 2, 12>(square) + rest * taylor<3, 2, 13>(square);
  const double value = (1 + (rest + square * tail)) * scale;
  return x < -708 ? 0.0 : value;
}

// sin(x + kQuarters * pi/2), by Cody and Waite's reduction, which holds up to 1e5.
template <int kQuarters>
inline double near_sin(double x) {
  const double shifted = x * 0.6366197723675814 + kRound;
  const double k = shifted - kRound;
  const double rest = x - k * 1.57079632673412561417 - k * 6.07710050630396597660e-11 - k * 2.02226624879595063154e-21;
  const std::uint64_t quarter = same_bits<std::uint64_t>(shifted) + kQuarters;
  const auto sine = same_bits<std::uint64_t>(rest * taylor<1, 2, 17>(-rest * rest));
  const auto cosine = same_bits<std::uint64_t>(taylor<0, 2, 16>(-rest * rest));
  // An odd number of quarter turns takes the cosine, and the second bit of that number flips the sign.
  const std::uint64_t odd = 0 - (quarter & 1);
  return same_bits<double>(((cosine & odd) | (sine & ~odd)) ^ ((quarter & 2) << 62));
}

// Between 1e-280 and 1e280. A third of the bits gives 1/cbrt(x) to 4%, and Newton's method needs no division for it.
inline double near_cbrt(double x) {
  const auto high = static_cast<std::uint32_t>(same_bits<std::uint64_t>(x) >> 32);
  double inverse = same_bits<double>(0x553ef0ff289dd796 - std::uint64_t{high} * 0x55555555);
  for (int step = 0; step < 3; ++step) inverse *= 4.0 / 3 - x * inverse * (inverse * inverse * (1.0 / 3));
  const double square = inverse * inverse, root = x * square;
  return root + (x - root * root * root) * (square * (1.0 / 3));
}

bool all_between(const double* values, double least, double most) {
  std::int64_t outside = 0;
  for (int l = 0; l < kLanes; ++l) outside |= static_cast<std::int64_t>(!((values[l] >= least) & (values[l] <= most)));
  return outside == 0;
}

inline void apply(int operation, double* __restrict r, const double* __restrict a, const double* __restrict b,
                  const double* __restrict c) {
#define EACH(value)                              \
  for (int l = 0; l < kLanes; ++l) r[l] = value; \
  return
  // clang-format off
  switch (operation) {
    case kAdd: EACH(a[l] + b[l]);
    case kSubtract: EACH(a[l] - b[l]);
    case kMultiply: EACH(a[l] * b[l]);
    case kDivide: EACH(a[l] / b[l]);
    case kMultiplyAdd: EACH(a[l] * b[l] + c[l]);
    case kNegate: EACH(-a[l]);
    case kLess: EACH(a[l] < b[l] ? 1.0 : 0.0);
    case kLessOrEqual: EACH(a[l] <= b[l] ? 1.0 : 0.0);
    case kEqual: EACH(a[l] == b[l] ? 1.0 : 0.0);
    case kSelect: EACH(a[l] != 0 ? b[l] : c[l]);
    case kPower: EACH(std::pow(a[l], b[l]));
    case kAtan2: EACH(std::atan2(a[l], b[l]));
    case kAbs: EACH(std::fabs(a[l]));
    case kSqrt: EACH(std::sqrt(a[l]));
    case kCbrt: if (all_between(a, 1e-280, 1e280)) { EACH(near_cbrt(a[l])); } EACH(std::cbrt(a[l]));
    case kExp: if (all_between(a, -HUGE_VAL, 708)) { EACH(near_exp(a[l])); } EACH(std::exp(a[l]));
    case kLog: EACH(std::log(a[l]));
    case kSin: if (all_between(a, -1e5, 1e5)) { EACH(near_sin<0>(a[l])); } EACH(std::sin(a[l]));
    case kCos: if (all_between(a, -1e5, 1e5)) { EACH(near_sin<1>(a[l])); } EACH(std::cos(a[l]));
    case kTan: EACH(std::tan(a[l]));
    case kAsin: EACH(std::asin(a[l]));
    case kAcos: EACH(std::acos(a[l]));
    case kAtan: EACH(std::atan(a[l]));
    case kSinh: EACH(std::sinh(a[l]));
    case kCosh: EACH(std::cosh(a[l]));
    case kTanh: EACH(std::tanh(a[l]));
  }
    // clang-format on
#undef EACH
}

}  // namespace

void execute(const std::vector<Instruction>& code, Lanes* registers) {
  for (const Instruction& i : code) {
    apply(i.operation, registers[i.result].lane, registers[i.a].lane, registers[i.b].lane, registers[i.c].lane);
  }
}

}  // namespace residua::integrate
