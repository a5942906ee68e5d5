// Lists the builds of the addon that this processor can run, fastest first.
#include <napi.h>

#include <vector>

#if defined(_MSC_VER) && defined(_M_X64)
#include <intrin.h>
#endif

namespace {

std::vector<const char*> variants() {
  bool avx2 = false;
  bool avx512 = false;
#if defined(_MSC_VER) && defined(_M_X64)
  int basic[4];
  int extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  const auto has = [](int word, int bit) { return ((word >> bit) & 1) != 0; };
  const auto saved = has(basic[2], 27) ? _xgetbv(0) : 0;  // the registers that the system preserves
  avx2 = (saved & 0x06) == 0x06 && has(basic[2], 12) && has(extended[1], 5);
  avx512 = avx2 && (saved & 0xe0) == 0xe0 && has(extended[1], 16) && has(extended[1], 17) && has(extended[1], 28) &&
           has(extended[1], 30) && has(extended[1], 31);
#elif defined(__x86_64__)
  avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl");
#endif
  std::vector<const char*> names;
  if (avx512) names.push_back("avx512");
  if (avx2) names.push_back("avx2");
  names.push_back("portable");
  return names;
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  auto list = Napi::Array::New(env);
  for (const char* name : variants()) list.Set(list.Length(), name);
  exports.Set("variants", list);
  return exports;
}

}  // namespace

NODE_API_MODULE(probe, init)
