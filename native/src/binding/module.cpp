#include "base/parallel.h"
#include "binding/arguments.h"

namespace residua {

void export_integrate(Napi::Object exports);

namespace {

Napi::Value set_threads(const Napi::CallbackInfo& info) {
  require(info[0].IsNumber(), "the number of threads must be a number");
  set_thread_count(info[0].As<Napi::Number>().Int32Value());
  return info.Env().Undefined();
}

}  // namespace
}  // namespace residua

static Napi::Object init(Napi::Env, Napi::Object exports) {
  residua::export_function(exports, "setThreads", residua::set_threads);
  residua::export_integrate(exports);
  return exports;
}

NODE_API_MODULE(residua, init)
