// Checked access to JavaScript arguments. Every mismatch throws; nothing is copied.
#pragma once

#include <napi.h>

#include <cstdint>
#include <cstring>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

#include "base/memory.h"
#include "base/pages.h"
#include "base/span.h"

namespace residua {

template <class T>
constexpr napi_typedarray_type array_type() {
  using Plain = std::remove_const_t<T>;
  if constexpr (std::is_same_v<Plain, double>) return napi_float64_array;
  if constexpr (std::is_same_v<Plain, float>) return napi_float32_array;
  if constexpr (std::is_same_v<Plain, std::int32_t>) return napi_int32_array;
  if constexpr (std::is_same_v<Plain, std::uint16_t>) return napi_uint16_array;
  if constexpr (std::is_same_v<Plain, std::int8_t>) return napi_int8_array;
  return napi_uint8_array;
}

// The properties of one JavaScript object.
class Arguments {
 public:
  explicit Arguments(Napi::Value value) {
    require(value.IsObject(), "expected an object");
    object_ = value.As<Napi::Object>();
  }

  bool has(const char* key) const { return !object_.Get(key).IsUndefined(); }

  double number(const char* key) const {
    const Napi::Value value = object_.Get(key);
    expect(value.IsNumber(), key, "a number");
    return value.As<Napi::Number>().DoubleValue();
  }

  int integer(const char* key, int least = 0, int most = std::numeric_limits<int>::max()) const {
    const double value = number(key);
    expect(value >= least && value <= most && value == static_cast<int>(value), key, "an integer in its range");
    return static_cast<int>(value);
  }

  bool flag(const char* key) const { return object_.Get(key).ToBoolean(); }

  std::string text(const char* key) const {
    const Napi::Value value = object_.Get(key);
    expect(value.IsString(), key, "a string");
    return value.As<Napi::String>();
  }

  // T is one of the types in `array_type`, const or not.
  template <class T>
  Span<T> array(const char* key) const {
    const Napi::Value value = object_.Get(key);
    expect(value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == array_type<T>(), key,
           "a typed array of the right kind");
    auto typed = value.As<Napi::TypedArrayOf<std::remove_const_t<T>>>();
    return {typed.Data(), typed.ElementLength()};
  }

  // Empty when the property is undefined.
  template <class T>
  Span<T> optional_array(const char* key) const {
    return has(key) ? array<T>(key) : Span<T>{};
  }

  Arguments object(const char* key) const { return Arguments(object_.Get(key)); }

  std::vector<Arguments> list(const char* key) const {
    const Napi::Value value = object_.Get(key);
    expect(value.IsArray(), key, "a list");
    const auto array = value.As<Napi::Array>();
    std::vector<Arguments> items;
    for (std::uint32_t i = 0; i < array.Length(); ++i) items.emplace_back(array.Get(i));
    return items;
  }

 private:
  static void expect(bool condition, const char* key, const char* what) {
    if (!condition) throw std::invalid_argument(std::string(key) + " must be " + what);
  }

  Napi::Object object_;
};

// A zeroed typed array on the JavaScript side, stored as target[key]. It is made by the JavaScript constructors,
// which throw when memory runs out, where Node-API's own calls would abort. A large one is a view that covers whole
// huge pages of a longer buffer.
template <class T>
Span<T> new_array(Napi::Object target, const char* key, std::size_t size) {
  const std::size_t bytes = size * sizeof(T);
  const std::size_t room = bytes < kHugePage / 2 ? bytes : (bytes / kHugePage + 2) * kHugePage;
  if (room >= kLargestArray) throw std::length_error("an array would exceed 2 GiB");
  const char* name = std::is_same_v<T, double>          ? "Float64Array"
                     : std::is_same_v<T, std::uint16_t> ? "Uint16Array"
                     : std::is_same_v<T, std::int32_t>  ? "Int32Array"
                                                        : "Uint8Array";
  const Napi::Env env = target.Env();
  const auto number = [&](std::size_t value) { return Napi::Number::New(env, static_cast<double>(value)); };
  const Napi::Object buffer = env.Global().Get("ArrayBuffer").As<Napi::Function>().New({number(room)});
  void* start = buffer.As<Napi::ArrayBuffer>().Data();
  prepare_pages(start, room, bytes);
  const std::size_t offset = room == bytes ? 0 : to_huge_page(start);
  target.Set(key, env.Global().Get(name).As<Napi::Function>().New({buffer, number(offset), number(size)}));
  return Arguments(target).array<T>(key);
}

// Exports `call` under `name`, with C++ exceptions turned into JavaScript errors.
inline void export_function(Napi::Object exports, const char* name, Napi::Value (*call)(const Napi::CallbackInfo&)) {
  exports.Set(name, Napi::Function::New(exports.Env(), [call](const Napi::CallbackInfo& info) {
                try {
                  return call(info);
                } catch (const Napi::Error&) {
                  throw;
                } catch (const std::invalid_argument& error) {
                  throw Napi::TypeError::New(info.Env(), error.what());
                } catch (const std::bad_alloc&) {
                  throw Napi::RangeError::New(info.Env(), "out of memory");
                } catch (const std::length_error& error) {
                  throw Napi::RangeError::New(info.Env(), error.what());
                } catch (const std::exception& error) {
                  throw Napi::Error::New(info.Env(), error.what());
                }
              }));
}

}  // namespace residua
