#include "base/pages.h"
#include "base/parallel.h"
#include "base/status.h"
#include "binding/arguments.h"

namespace residua {

void export_equilibrate(Napi::Object exports);
void export_integrate(Napi::Object exports);
void export_mesh(Napi::Object exports);
void export_solve(Napi::Object exports);

namespace {

Napi::Value set_threads(const Napi::CallbackInfo& info) {
  require(info[0].IsNumber(), "the number of threads must be a number");
  set_thread_count(info[0].As<Napi::Number>().Int32Value());
  return info.Env().Undefined();
}

Napi::Value new_bytes(const Napi::CallbackInfo& info) {
  auto holder = Napi::Object::New(info.Env());
  new_array<std::uint8_t>(holder, "bytes", Arguments(info[0]).integer("size"));
  return holder.Get("bytes");
}

Napi::Value set_slow_page_call(const Napi::CallbackInfo& info) {
  set_slow_page(Arguments(info[0]).number("seconds"));
  return info.Env().Undefined();
}

Napi::Value release_array(const Napi::CallbackInfo& info) {
  require(info[0].IsObject(), "expected an object");
  const Napi::Value array = info[0].As<Napi::Object>().Get("array");
  require(array.IsTypedArray(), "array must be a typed array");
  array.As<Napi::TypedArray>().ArrayBuffer().Detach();
  return info.Env().Undefined();
}

Napi::Value show_status_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  show_status(from.text("text"), from.number("age"), from.number("delay"));
  return info.Env().Undefined();
}

Napi::Value hide_status_call(const Napi::CallbackInfo& info) {
  hide_status();
  return info.Env().Undefined();
}

}  // namespace
}  // namespace residua

static Napi::Object init(Napi::Env, Napi::Object exports) {
  residua::stay_loaded();
  residua::export_function(exports, "setThreads", residua::set_threads);
  residua::export_function(exports, "newBytes", residua::new_bytes);
  residua::export_function(exports, "setSlowPage", residua::set_slow_page_call);
  residua::export_equilibrate(exports);
  residua::export_function(exports, "release", residua::release_array);
  residua::export_function(exports, "showStatus", residua::show_status_call);
  residua::export_function(exports, "hideStatus", residua::hide_status_call);
  residua::export_mesh(exports);
  residua::export_integrate(exports);
  residua::export_solve(exports);
  return exports;
}

NODE_API_MODULE(residua, init)
